"""How a steep link goes on beyond the data, and the notice where that decides a forecast."""

import numpy as np
import pytest
from helpers import notices, series

import tssdr

RNG = np.random.default_rng
METHODS = [tssdr.Refined, tssdr.Enriched]
DOUBT = "on how a curve goes on beyond the data"
pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


def linked(link, seed=0):
    rng = RNG(seed)
    x = rng.uniform(-3, 3, 500)
    return link(np.roll(x, 1)) + rng.standard_normal(500), x


def prediction(fit, u):
    return fit.predict([u, 0], [0, 0])[0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("link", [lambda u: u**4, lambda u: np.exp(1.5 * u), lambda u: 0.3 * u**5])
def test_a_steep_link_keeps_steepening(method, link):
    for seed in range(3):
        fit = method(1).fit(*linked(link, seed))
        assert prediction(fit, 3.6) == pytest.approx(link(3.6), rel=0.2)


@pytest.mark.parametrize("link", [lambda u: 8 * np.abs(u), lambda u: 8 * np.tanh(2 * u)])
def test_a_strong_spline_that_does_not_steepen_goes_on_straight(link):
    fit = tssdr.Refined(1).fit(*linked(link))
    assert fit.links[0].startswith("spline")
    near, middle, far = (prediction(fit, u) for u in (3.5, 4.5, 5.5))
    assert far - middle == pytest.approx(middle - near)
    assert far == pytest.approx(link(5.5), abs=5)


@pytest.mark.parametrize("method", METHODS)
def test_a_forecast_that_the_choice_decides_gets_a_notice(method):
    y, x = linked(lambda u: u**4)
    fit = method(1).fit(y, x)
    assert notices(fit.predict, [2.9, 3.01, 0], [0, 0, 0]) == ""
    found = notices(fit.predict, [0, 3.25, 0], [0, 0, 0])
    assert f"{DOUBT}, by several times the noise, for row 2." in found
    assert "far outside" not in found

    x[[-5, -1]] = 3.25
    y[-4] = 3.25**4
    once = {"test_size": 20, "refit": 21}
    for found in (
        notices(tssdr.rolling_forecast, y, x, method(1), **once),
        notices(tssdr.compare, y, x, method(1), **once),
    ):
        name = method.__name__
        assert (
            f"1 forecast of {name} depended {DOUBT}, by several times the noise, for row 496"
            in found
        )
        assert f"The next forecast of {name} depends {DOUBT}" in found
    assert DOUBT in tssdr.compare(y, x, method(1), **once).attrs["verdict"]


@pytest.mark.parametrize("model", "ABCDE")
def test_the_papers_models_get_no_such_notice(model):
    for replicate in range(1, 9):
        y, x = series("low", model, 600, replicate)
        assert DOUBT not in notices(tssdr.Refined().fit(y[:500], x[:500]).predict, x, y)
