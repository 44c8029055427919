"""What a comparison shows: whether the predictors help, in words and as a yes or no."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tssdr.forecast.scores import FEWEST_TESTED
from tssdr.forecast.superiority import LEVEL, gains_over
from tssdr.forecast.types import Array
from tssdr.text import counted, describe_p

AUTOREGRESSIONS = ("ar", "ar_bic")
NOTHING = 0.03  # a fall in RMSE that is not worth the predictors
MORE = "A larger --test-size (in Python, test_size) would help."


class Verdict(NamedTuple):
    """The answer, its words, and the best row without predictors, which those name."""

    helps: bool
    words: str
    benchmark: str


def judge(
    errors: Mapping[str, Array], with_predictors: set[str], labels: Mapping[str, str], horizon: int
) -> Verdict:
    """Test all rows that use a predictor against the best that uses none.

    The test allows for the first choice; the second one only makes a gain harder to show.
    """
    ranked = sorted(errors, key=lambda name: errors[name] @ errors[name])
    plain = next(name for name in ranked if name not in with_predictors)
    rivals, count = [name for name in ranked if name in with_predictors], len(errors[plain])
    if ranked[0] != plain:
        lead = f"The best method is {labels[ranked[0]]}."
    elif plain in AUTOREGRESSIONS:
        lead = f"The autoregression wins: nothing here beats {labels[plain]}."
    else:
        lead = f"The best forecast is from {labels[plain]}, which uses no predictor."
    if not rivals or not errors[plain].any():
        return Verdict(False, lead, plain)
    too_few = f"There are too few forecasts ({count}) to tell whether the predictors help"
    if count < FEWEST_TESTED * horizon:
        return Verdict(False, f"{lead} {too_few}. {MORE}", plain)

    gains = gains_over(errors[plain], np.array([errors[name] for name in rivals]), horizon)
    helps = gains.p_value < LEVEL
    best = int(np.argmax(gains.low > 0)) if helps else 0
    whose = "Its gain" if rivals[best] == ranked[0] else f"The gain of {labels[rivals[best]]}"
    low = f"{gains.low[best]:.1%}" if np.isfinite(gains.low[best]) else "any loss"
    allowing = f", allowing for {counted(len(rivals), 'method')} with predictors" * (
        len(rivals) > 1
    )
    size = (
        f"{whose} in RMSE over {labels[plain]}, the best without predictors, is "
        f"{gains.gain[best]:.1%} ({1 - 2 * LEVEL:.0%} interval {low} to {gains.high[best]:.1%}"
        f"{describe_p(gains.p_value)}{allowing})."
    )
    if helps:
        return Verdict(True, f"{lead} {size} The predictors help.", plain)
    if gains.most < NOTHING:
        end = f"These methods have nothing to gain from the predictors: under {NOTHING:.0%}."
    else:
        end = f"{too_few}: a gain of {gains.most:.0%} is possible. {MORE}"
    return Verdict(False, f"{lead} {size} {end}", plain)
