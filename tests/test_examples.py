"""The example configurations, the code in the docs, and stored results."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from helpers import DATA, PAPER, ROOT
from matplotlib import pyplot as plt
from matplotlib.figure import Figure

from tssdr.errors import DataFileError
from tssdr.plots.boxes import draw_boxes
from tssdr.plots.chart import Chart, Mark
from tssdr.study import jobs
from tssdr.study.config.loading import load_study
from tssdr.study.results.replay import replay
from tssdr.study.results.rows import Results
from tssdr.study.run.plan import Plan

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *ROOT.glob("docs/*.md")]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def run_study(file, **overrides):
    """Run a plan's jobs in this process, which spares their start-up."""

    def run(stage, job):
        inputs, outputs = ([Path(name) for name in names] for names in (job.inputs, job.outputs))
        for path in outputs:
            path.parent.mkdir(parents=True, exist_ok=True)
        stage(job.spec, inputs, outputs, jobs.Clock())

    plan = Plan(load_study(PAPER, [file], {"replicates": 2} | overrides))
    for name, cells in plan.cells.items():
        for cell in cells:
            run(jobs.sources, plan.sources(cell.sources_folder, "1-2"))
            run(jobs.evaluate, plan.evaluate(cell.blocks_folder, "1-2"))
        run(jobs.summarize, plan.summarize(name))
    for job in plan.drawings.values():
        run(jobs.draw, job)
    return plan


@pytest.fixture
def captions(tmp_path, monkeypatch):
    """Work in an empty folder, and collect the text of each PNG."""
    found, save = [], Figure.savefig

    def spy(figure, path, **options):
        if path.suffix == ".png":
            save(figure, io.BytesIO(), dpi=40)
            found.append(" ".join(f"{figure.get_suptitle()} {figure.get_supxlabel()}".split()))

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Figure, "savefig", spy)
    return found


@pytest.mark.parametrize("name", ["interaction", "knots", "squared", "readme"])
def test_example_configuration(name, captions):
    file = ROOT / "config" / "examples" / f"{name}.yaml"
    if name == "readme":
        (file := Path("readme.yaml")).write_text(blocks("config/README.md", "yaml")[0])
    plan = run_study(file)
    assert pd.read_parquet(plan.rows_file(*plan.experiments))["rmse"].notna().all()
    assert len(captions) == len(plan.drawings) > 0
    assert all("2 replicates" in caption for caption in captions)


def test_a_figure_states_its_failures_and_keeps_a_title_as_text(captions):
    Path("broken.yaml").write_text(
        "experiments: {e: {settings: low, models: F, lengths: 300, methods: tsir}}"
    )
    figures = {
        kind: {"experiment": "e", "kind": kind, "title": r"$\x{$"}
        for kind in ("boxes", "medians", "recovery")
    }
    run_study(Path("broken.yaml"), models={"F": "log(1.6 + z1[t-1])"}, figures=figures)
    assert [
        c.startswith(r"$\x{$") and "Failed and not shown: 2 results" in c for c in captions
    ] == [True] * 3


def test_points_off_the_scale_are_counted():
    mark = Mark(0, 0, 0, "tsave", np.append(np.linspace(0.9, 1.1, 97), [50, 60, 700]))
    (ax,) = draw_boxes(Chart([mark], [""], 1, [""], None, [""], "", "", True), []).axes
    assert [text.get_text() for text in ax.texts] == ["▲3"]
    assert ax.get_ylim()[1] < 1.5


def test_the_sp500_page_prints_what_it_says(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("".join(blocks("docs/sp500.md", "python")), {})
    plt.close("all")
    assert capsys.readouterr().out.split() == "".join(blocks("docs/sp500.md", "text")).split()


def test_the_readmes_code_runs(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    exec(*blocks("README.md", "python"), {})
    assert "RMSE 1.209" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)[^)]*\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_rows_of_format_1_still_open_and_replay():
    assert all(replay(DATA / "format_1.parquet", row).agrees for row in range(4))


def test_rows_from_a_later_release_ask_for_an_upgrade(tmp_path):
    table = pq.read_table(DATA / "format_1.parquet").replace_schema_metadata(
        {"tssdr": '{"format_version": 99}'}
    )
    pq.write_table(table, tmp_path / "later.parquet")
    with pytest.raises(DataFileError, match="Upgrade"):
        Results(tmp_path / "later.parquet")
