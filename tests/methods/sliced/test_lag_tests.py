"""The two tests for the lags."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import ar, series
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

import tssdr
from tssdr.cli.main import main
from tssdr.methods.sliced import lag_tests, moments

RNG = np.random.default_rng
pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


def misleading(kind, rng, n=486):
    y, x, t = rng.standard_normal(n), rng.standard_normal((n, 2)), np.arange(n)
    if kind == "feedback":
        y = ar(y, 0.8)
        return y, x + np.roll(y, 1)[:, None]
    shared = 2 * np.sin(2 * np.pi * t / 12) if kind == "seasons" else 5 * t / n
    return y + shared, x + shared[:, None]


@pytest.mark.parametrize("kind", ["feedback", "seasons", "trends"])
def test_given_the_past_the_lag_test_keeps_its_level(kind):
    tests = [tssdr.TSSH().fit(*misleading(kind, RNG(seed))).test() for seed in range(100)]
    assert np.mean([test["p_given_past"].min() <= 0.05 for test in tests]) <= 0.07


def test_given_the_past_it_finds_a_true_lag_and_fit_leads_with_it(tmp_path, capsys):
    noise = RNG(3).standard_normal((486, 3))
    frame = pd.DataFrame(noise[:, 1:]).add_prefix("x")
    frame.assign(y=ar(noise[:, 0] + np.roll(noise[:, 1], 2) ** 2, 0.6)).to_csv(tmp_path / "a.csv")
    main(command := ["fit", str(tmp_path / "a.csv"), "--response", "y"])
    out = capsys.readouterr().out
    assert out.index("(p_given_past)") < out.index("(p_value)")
    main([*command, "--json"])
    p_values = json.loads(capsys.readouterr().out)["p_given_past"]
    assert [lag for lag, p in enumerate(p_values, 1) if p <= 0.05] == [2]


@given(st.integers(0, 999), st.integers(30, 61), st.sampled_from([moments.sir, moments.save]))
def test_the_fft_gives_each_shifts_trace(seed, n, matrix):
    rng = np.random.default_rng(seed)
    z, labels = rng.standard_normal((n, 3)), np.append(rng.integers(0, 3, n - 1), 5)
    expected = [np.trace(matrix(np.roll(z, lag, axis=0), labels)) for lag in range(n)]
    assert_allclose(lag_tests.traces_at(z, labels, matrix, np.arange(n)), expected)


def test_the_lag_test_has_its_level_on_persistent_series():
    noise = signal.lfilter(
        [1], [1, -0.9], np.random.default_rng(0).standard_normal((600, 400, 3)), axis=1
    )
    rejected = [
        tssdr.TSSH(lags=4).fit(s[:, 0], s[:, 1:]).test()["p_value"].min() <= 0.05 for s in noise
    ]
    assert 0.03 <= np.mean(rejected) <= 0.07


@pytest.mark.parametrize("method", [tssdr.TSSH, tssdr.TCSAVE, tssdr.VectorizedSAVE])
def test_the_lag_test_finds_the_true_lags(method):
    test = method(lags=[1, 3, 5, 8]).fit(*series("low", "B", 1000)).test()
    assert test.index[test["p_value"] < 0.05].tolist() == [1, 5]


def test_the_lag_test_says_when_it_cannot_reject():
    with pytest.warns(tssdr.TssdrWarning, match="at most 7 lags"):
        tssdr.TSIR().fit(*series("low", "A", 150)).test()


@pytest.mark.parametrize(
    "step",
    [
        lambda y, e: 1 - 0.8 * abs(y[-1]) + e,
        lambda y, e: 2 * np.cos(y[-5]) + e,
        lambda y, e: e * np.sqrt(0.2 + 0.4 * y[-1] ** 2 + 0.3 * y[-2] ** 2),
    ],
)
def test_given_a_nonlinear_past_an_echo_of_it_is_seldom_found(step):
    rejections = 0
    for noise in RNG(7).standard_normal((60, 2, 500)):
        y = [0.0] * 5
        for e in noise[0]:
            y.append(step(y, e))
        test = tssdr.TSSH().fit(y[5:], np.abs(y[5:]) + 0.3 * noise[1]).test()
        rejections += test["p_given_past"].min() <= 0.05
    assert rejections <= 6


@pytest.mark.parametrize(("method", "is_named"), [("tsave", True), ("tsir", False)])
def test_fit_says_when_tssh_finds_a_lag_that_the_method_misses(tmp_path, capsys, method, is_named):
    noise = RNG(8).standard_normal((500, 4))
    frame = pd.DataFrame(noise[:, 1:]).add_prefix("x")
    frame.assign(y=noise[:, 0] + 0.4 * np.roll(noise[:, 1], 2)).to_csv(tmp_path / "a.csv")
    main(["fit", str(tmp_path / "a.csv"), "--response", "y", "--method", method])
    out, err = capsys.readouterr()
    assert ("TSSH's test finds lag 2, which" in err) == is_named
    assert "This assumes that its" in out
