"""Loading and validating configurations."""

import re
import tomllib

import pytest
from helpers import PAPER, ROOT, study_with

from tssdr.errors import ConfigError
from tssdr.study.config import experiments, figures, methods, own_code, processes, study
from tssdr.study.config.loading import load_study, read_yaml
from tssdr.study.run.plan import Plan

EXPERIMENT = "experiments:\n  mine: {settings: low, models: B, lengths: 500, methods: tsave, %s}\n"


def load_text(folder, text, name="mine.yaml"):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_study(PAPER, [folder / name])


def source(text):
    return f"settings: {{own: {{sources: [{text}]}}}}"


def method(text):
    return f"experiments: {{comparison: {{methods: [{text}]}}}}"


MISTAKES = [
    ("replicate: 5", "replicate: Unknown key. Did you mean 'replicates'?"),
    (
        EXPERIMENT % "treshold: 0.5",
        "experiments.mine.treshold: Unknown key. Did you mean 'threshold'?",
    ),
    ("models:\n  F: z1[t-1]\n  F: z2[t-1]", "models.F: Duplicate key"),
    ("models: {F: [", "line 1 is not valid YAML"),
    ("- 1", "must hold keys and values"),
    ("replicates: 0", "replicates: 0 should be greater than or equal to 1"),
    ("replicates: true", "replicates: Write a number"),
    (EXPERIMENT % "threshold: '0.5, 0.8'", "Put a list in brackets"),
    ("name: ../up", "name: '../up' is not safe as a folder name"),
    ("models: {a/b: 'z1[t-1]'}", "models.a/b: 'a/b' is not safe"),
    ("run: tsave_slice", "run: 'tsave_slice' is not defined. Did you mean 'tsave_slices'?"),
    (source("{ar: 1}"), "settings.own.sources[0].ar: [1.0] is not stationary"),
    (source("{ar: [0.5, 0.6]}"), "not stationary"),
    (source("{alpha: 0.2, beta: 0.8}"), "sources[0].alpha: Not stationary"),
    (source("{ar: .nan}"), "should be a finite number"),
    (source("{innovations: t}"), "sources[0].df"),
    (source("{innovations: gauss}"), "Choose from: normal, t, uniform"),
    ("settings: {low: {mixing: [[1, 0], [0, 1]]}}", "settings.low.mixing: Give 4 rows"),
    ("settings: {single: {mixing: [[0]]}}", "singular"),
    ("models: {B: 'z5[t-1]'}", "models.B: z5 does not exist"),
    ("models: {B: 'z1[t+1]'}", "models.B.formula: z1[t + 1] is a future value"),
    ("models: {B: 'z1[t]'}", "is a future value"),
    ("models: {B: 'z1^2'}", "z1 needs a lag"),
    ("models: {B: 'x[t-1]'}", "is not a lagged source"),
    ("models: {B: '3z1[t-1]'}", "every product needs a *"),
    ("models: {B: 'sine(z1[t-1])'}", "Did you mean 'sin'?"),
    ("models: {B: 'print(z1[t-1])'}", "not a known function"),
    ("models: {B: 'z1[t-1].real'}", "is not arithmetic"),
    ("models: {B: 'z1[t-1] if 1 else 2'}", "is not arithmetic"),
    ("models: {B: 'log(z1[t-1])'}", "use abs()"),
    ("models: {B: '9^9^9^9*z1[t-1]'}", "undefined or infinite"),
    ("models: {B: 'z1[t-1] - z1[t-1]'}", "cancel"),
    ("models: {B: '%s1'}" % ("z1[t-1] + " * 1000), "over 5000 characters"),
    ("models: {B: '%sz1[t-1]'}" % ("-" * 4000), "operations deep"),
    ("models: {B: '" + "abs(" * 300 + "z1[t-1]" + ")" * 300 + "'}", "operations deep"),
    ("models: {B: '(z1[t-1] + z2[t-1] + z3[t-1] + z4[t-1] + z1[t-2])^12'}", "over 200 terms"),
    (EXPERIMENT % "test_size: 490", "experiments.mine.lengths: 500 is too short"),
    (EXPERIMENT % "lags: 450", "too short"),
    (method("{method: tsave, slices: 2000}"), "too short"),
    (
        EXPERIMENT % "threshold: 80",
        "experiments.mine.threshold[0]: 80 should be less than or equal to 1",
    ),
    (EXPERIMENT % "threshold: 0", "greater than 0"),
    (EXPERIMENT % "threshold: []", "Give at least one value"),
    (EXPERIMENT % "threshold: {from: 0, to: 1, step: 1e-12}", "at most 2000 values"),
    (
        EXPERIMENT
        % "threshold: {from: 0.001, to: 1, step: 0.001}, degree: [1, 2, 3], knots: [0, 1]",
        "the limit is 5,000",
    ),
    (method("{method: tssh, weight: 1.5}"), "methods[0].weight[0]: 1.5 should be less"),
    (method("{method: tsave, weight: 0.5}"), "Only TSSH has a weight"),
    (method("{method: tssh, slices: [2, 5, 10]}"), "TSSH takes a pair"),
    (method("tsav"), "Did you mean 'tsave'?"),
    ("experiments: {comparison: {settings: hihg}}", "Did you mean 'high'?"),
    ("experiments: {mine: {settings: low}}", "experiments.mine.models: This key is required"),
    ("replicates: 1000000\nblock_size: 1", "Raise block_size"),
    ("figures: {f: {experiment: table1, kind: boxes}}", "figures.f.kind"),
    (
        "figures: {f: {experiment: table1, relative_to: {slice: 2}}}",
        "relative_to.slice: Unknown key",
    ),
    ("figures: {Table1: {experiment: table1}}", "would clash"),
    ("a: &a [*a]", "expands to over"),
]


@pytest.mark.parametrize(("text", "message"), MISTAKES, ids=[message for _, message in MISTAKES])
def test_a_mistake_gets_a_short_message(tmp_path, text, message):
    with pytest.raises(ConfigError, match=re.escape(message)) as caught:
        load_text(tmp_path, text)
    assert len(str(caught.value).splitlines()) <= 6


def test_ordinary_ways_of_typing(tmp_path):
    formal = """
models: {F: {formula: "z1[t-1]^2", noise: 0.000001}}
experiments:
  mine: {settings: [low], models: [F], lengths: [1000], lags: [1, 2],
    methods: [{method: tsave, slices: [5]}]}
"""
    casual = """
models: {F: {formula: "Z1[t - 1] ** 2", noise: 1e-6}}
experiments:
  mine: {settings: low, models: F, lengths: 1e3, lags: 2, methods: {method: TSAVE, slices: 5}}
"""
    expected = load_text(tmp_path, formal)
    assert load_text(tmp_path, casual.replace("\n", "\r\n").encode("utf-8-sig")) == expected
    assert load_text(tmp_path, casual.encode("utf-16")) == expected


def test_overrides_arrive_as_strings():
    experiment = study_with(
        experiments={"comparison": {"lengths": "1e3", "lags": "3"}}
    ).experiments["comparison"]
    assert (experiment.lengths, experiment.lags) == ([1000], [1, 2, 3])


def test_a_file_names_its_run_and_runs_what_it_mentions(tmp_path):
    loaded = load_text(tmp_path, EXPERIMENT % "", "my question.yaml")
    assert (loaded.name, loaded.run) == ("my_question", ["mine"])


def test_oracle_and_recovery_can_be_overridden():
    model = study_with(
        models={"B": {"formula": "z1[t-1]^2", "oracle": "abs(z1[t-1])", "recovery": [[1, 2]]}}
    ).models["B"]
    assert (model.oracle, model.recovery) == (["abs(z1[t-1])"], [[1, 2]])


@pytest.mark.parametrize("files", [[], [ROOT / "config" / "preview.yaml"]])
def test_the_paper_has_42_figures_and_table_1(files):
    plan = Plan(load_study(PAPER, files))
    numbers = [name.split("_")[0] for name in sorted(plan.drawings) if name.startswith("fig")]
    assert numbers == [f"fig{i:02}" for i in range(1, 17)] + [f"figA{i:02}" for i in range(1, 27)]
    assert "table1" in plan.requests["tabulate"]


def test_a_model_that_no_figure_shows_gets_a_default_one():
    changed = study_with(
        models={"F": "z3[t-1]"}, experiments={"comparison": {"models": ["A", "F"]}}
    )
    assert {"comparison", "fig12_methods_A"} <= set(Plan(changed).drawings)


def test_every_key_is_documented():
    text = (ROOT / "config" / "README.md").read_text()
    sections = (
        study.Study,
        processes.Source,
        processes.Setting,
        processes.Model,
        processes.Noise,
        own_code.Plugin,
        own_code.Generator,
        own_code.Score,
        experiments.Experiment,
        methods.Method,
        figures.Figure,
        figures.Filter,
    )
    assert [
        key for section in sections for key in section.model_fields if f"`{key}`" not in text
    ] == []


def test_environments_follow_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    conda_names = {
        "arch": "arch-py",
        "matplotlib": "matplotlib-base",
        "snakemake[reports]": "snakemake-minimal",
    }
    wanted = dict(line.split(">=") for line in project["dependencies"])
    expected = {f"{conda_names.get(name, name)}>={version}" for name, version in wanted.items()}
    assert set(read_yaml(ROOT / "environment.yml")["dependencies"]) == {
        *expected,
        "pip",
        "pygments",
        "python" + project["requires-python"],
    }
    pins = dict(re.findall(r"^(\S+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.MULTILINE))
    for name, least in wanted.items():
        pinned = pins[name.split("[")[0].replace(".", "-")]
        assert [int(n) for n in pinned.split(".")] >= [
            int(n) for n in least.partition(",")[0].split(".")
        ]


def test_a_file_is_read_as_it_is_now_whatever_was_done_with_its_values(tmp_path):
    (file := tmp_path / "mine.yaml").write_text("run: [a]")
    read_yaml(file)["run"].append("b")
    assert read_yaml(file) == {"run": ["a"]}
    file.write_text("run: [c]")
    assert read_yaml(file) == {"run": ["c"]}
