"""Each kind of criterion can hold, fail and stay undecided."""

import numpy as np
import pytest
from helpers import ROOT, study_with
from scipy import stats

from tssdr.study.claims import intervals
from tssdr.study.claims.comparisons import comparisons
from tssdr.study.claims.criteria import Part, load_criteria
from tssdr.study.claims.verdicts import FAILS, HOLDS, NOT_RUN, UNDECIDED, combine, judge_part
from tssdr.study.config.cells import design_of
from tssdr.study.results.rows import Results
from tssdr.study.results.summaries import median_and_error
from tssdr.study.run.plan import Plan

CRITERIA = load_criteria(ROOT / "config" / "claims.yaml")


class MadeUp(Results):
    """Results with a known truth: H = 2 beats H = 10, by less in the longer series."""

    def __init__(self, replicates, failed=0):
        self.replicates, self.failed, self.lags = replicates, failed, [1, 2]
        self.points = [{"slices": h, "length": t} for h in (2, 10) for t in (500, 3000)]

    def numbers(self, point, name):
        rng = np.random.default_rng([*point.values(), len(name)])
        if name == "recovered":
            chance = 0.95 if point["slices"] == 2 else {500: 0.1, 3000: 0.9}[point["length"]]
            return 1.0 * (rng.random(self.replicates) < chance)
        level = 1 if name == "oracle_rmse" else 1 + 100 * point["slices"] / point["length"]
        values = level * np.exp(0.02 * rng.standard_t(2, self.replicates))
        values[: self.failed] = np.nan
        return values

    def cell(self, point):
        return {"noise": {"sd": 1}}

    def matrices(self, point):
        return np.random.default_rng(0).normal([[0.8], [0.2]], 0.01, (self.replicates, 2, 1))


def verdict(results, **keys):
    part = Part.model_validate({"says": "", "experiment": "e", "figures": "f"} | keys)
    return judge_part(part.readings("a")[0], results)


PAIR = {"of": {"slices": 2}, "over": {"slices": 10}}
PLACES = {"at": {"length": 3000}, "against": {"length": 500}}
POINT = {"where": {"slices": 2, "length": 500}}
CASES = [
    (PAIR | {"test": "ratio", "where": {"length": 500}}, 1.4 / 3),
    ({"test": "ratio", "where": {"length": 500}, "of": {"slices": 2}}, 1.4),
    (POINT | {"test": "statistic_ratio", "of": {"lag": 1}, "over": {"lag": 2}}, 4),
    (PAIR | PLACES | {"test": "trend"}, 0.8 / (1.4 / 3)),
    (POINT | {"test": "rate"}, 0.95),
    (PAIR | {"test": "rate_difference", "where": {"length": 500}}, 0.85),
    (PAIR | PLACES | {"test": "disagreement"}, 0.14 - 0.86),
    (POINT | {"test": "table", "printed": [[0.5, 0.5], [-0.1, -0.1], [0.7, 0.7]]}, 0.3),
]


@pytest.mark.parametrize(("keys", "truth"), CASES, ids=[keys["test"] for keys, _ in CASES])
def test_each_kind_of_criterion(keys, truth):
    around = {"above": truth - 0.2, "below": truth + 0.2}
    found = verdict(MadeUp(200), **keys, **around)
    assert found["verdict"] == HOLDS
    assert found["low"] <= found["estimate"] <= found["high"]
    assert verdict(MadeUp(200), **keys, below=truth - 0.2)["verdict"] == FAILS
    assert verdict(MadeUp(200), **keys, above=truth + 0.2)["verdict"] == FAILS
    assert verdict(MadeUp(200), **keys, below=found["estimate"])["verdict"] == UNDECIDED
    assert verdict(MadeUp(10), **keys, **around)["verdict"] == UNDECIDED
    assert verdict(None, **keys, **around)["verdict"] == NOT_RUN


def test_one_cell_fails_all_but_not_any():
    keys = PAIR | {"where": {"length": [500, 3000]}, "below": 0.6}
    found = verdict(MadeUp(100), **keys)
    assert (found["verdict"], found["holding"], found["failing"]) == (FAILS, 1, 1)
    assert found["cell"] == "T = 3000; H = 2 vs H = 10"
    assert verdict(MadeUp(100), **keys, cells="any")["verdict"] == HOLDS


def test_missing_points_and_many_failures():
    assert (
        verdict(MadeUp(100), **PAIR, where={"length": [500, 1000]}, below=1)["verdict"] == NOT_RUN
    )
    assert (
        verdict(MadeUp(100, failed=10), **PAIR, where={"length": 500}, below=1)["verdict"]
        == UNDECIDED
    )


def test_a_claim_is_as_good_as_its_worst_part():
    assert [combine([HOLDS, other]) for other in (HOLDS, UNDECIDED, NOT_RUN)] == [
        HOLDS,
        UNDECIDED,
        NOT_RUN,
    ]
    assert combine([UNDECIDED, FAILS]) == FAILS


def test_intervals_and_errors_against_theory():
    assert intervals.rate(np.ones(100)).interval(0.05) == pytest.approx((0.025 ** (1 / 100), 1))
    cauchy = stats.cauchy.ppf((np.arange(501) + 0.5) / 501)
    error = np.pi / 2 / np.sqrt(501)
    assert intervals.median(cauchy).interval(0.05) == pytest.approx(
        (-1.96 * error, 1.96 * error), rel=0.1
    )
    assert median_and_error(cauchy) == pytest.approx((0, error), rel=0.02)


def test_the_default_configuration_runs_every_part():
    study = study_with()
    figures = Plan(study).drawings
    assert [claim["claim"] for claim in CRITERIA] == list(range(1, 19))
    for part in (part for claim in CRITERIA for part in claim["parts"]):
        results, design = MadeUp(2), design_of(study, part["experiment"])
        results.points, results.lags = design.points(), design.cells[0].cell["lags"]
        results.numbers, results.matrices = lambda *_: np.ones(2), lambda _: np.ones((2, 12, 4))
        assert comparisons(results, part)
        assert set(part["figures"]) <= set(figures)
