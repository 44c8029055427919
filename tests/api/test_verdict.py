"""Whether the predictors help, where they do and where they do not."""

import numpy as np
import pytest
from helpers import ar, series

import tssdr

RNG = np.random.default_rng


pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


@pytest.mark.parametrize("phi", [0, 0.5])
def test_unrelated_predictors_seldom_help(phi):
    tables = (
        tssdr.compare(ar(s[:, 0], phi), s[:, 1:], ["refined", "tsir"], refit=25)
        for s in RNG(1).standard_normal((30, 200, 4))
    )
    assert sum(table.attrs["predictors_help"] for table in tables) <= 2


def test_real_ones_do_and_the_verdict_names_the_best_row():
    assert tssdr.compare(*series("low", "B", 300), "tsave").attrs["predictors_help"] is True
    noise = RNG(2).standard_normal((300, 3))
    table = tssdr.compare(
        ar(noise[:, 0] + 3 * np.roll(noise[:, 1], 1), 0.95), noise[:, 1:], "tsave"
    )
    assert table.index[0] == "ardl"
    assert table.attrs["verdict"].startswith("The best method is ARDL")
