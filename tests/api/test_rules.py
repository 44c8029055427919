"""Enriched's products, in words that are true in the data's own units."""

import re

import numpy as np
import pandas as pd
import pytest

import tssdr

pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


def products(seed, mean, **columns):
    rng = np.random.default_rng(seed)
    X = pd.DataFrame({name: draw(rng) for name, draw in columns.items()})
    y = X.eval(mean).shift(1).fillna(0) + 0.3 * rng.standard_normal(500)
    return tssdr.Enriched(3).fit(y, X).products


def normal(mean=0, sd=1):
    return lambda rng: rng.normal(mean, sd, 500)


def dummy(rng):
    return 1.0 * (rng.random(500) < 0.4)


@pytest.mark.parametrize(("mean", "level"), [("2 * price * promo", 1), ("price * (1 - promo)", 0)])
def test_a_product_with_a_dummy(mean, level):
    for seed in range(100, 110):
        found = products(seed, mean, price=normal(5 * (seed % 2)), promo=dummy, idle=normal())
        assert found[0] == f"price[t-1], when promo[t-1] is {level}"


@pytest.mark.parametrize(
    ("rule", "g", "words"),
    [
        ("g > 1015", normal(1013, 6), "above 1015"),
        ("g < 1015", normal(1013, 6), "below 1015"),
        ("g > 0.0042", normal(0.004, 0.001), "above 0.0042"),
    ],
)
def test_a_threshold_has_its_predictors_units_and_digits(rule, g, words):
    for seed in range(100, 106):
        found = products(
            seed, f"2 * wind * ({rule})", wind=normal(4 * (seed % 2)), g=g, idle=normal()
        )
        assert found[0] == f"wind[t-1], when g[t-1] is {words}"


def test_a_threshold_of_an_index_holds_for_the_weights_as_printed():
    columns = {"wind": normal(), "g": normal(1013, 6), "h": normal(500, 6)}
    found = products(100, "2 * wind * (g + h > 1515)", **columns)[0]
    rule = re.fullmatch(r"wind\[t-1\], when \(([\d.]+) [gh] \+ ([\d.]+) [gh].* above (.*)", found)
    first, second, cut = map(float, rule.groups())
    means = (1014, 501) if found.index(" g") < found.index(" h") else (501, 1014)
    assert cut == pytest.approx(first * means[0] + second * means[1], abs=0.25)
