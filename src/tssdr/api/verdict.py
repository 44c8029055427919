"""What a comparison shows: whether the predictors help, in words and as a yes or no."""

from collections.abc import Mapping
from math import isnan

from tssdr.forecast.scores import diebold_mariano
from tssdr.forecast.types import Array, rmse
from tssdr.text import describe_p

LEVEL = 0.05
AUTOREGRESSIONS = ("ar", "ar_bic")


def judge(
    actual: Array,
    forecasts: Mapping[str, Array],
    with_predictors: set[str],
    labels: Mapping[str, str],
    horizon: int,
) -> tuple[bool, str]:
    """Test the best row that uses a predictor against the best that uses none.

    The test is Diebold and Mariano's, one-sided. Bonferroni's bound allows for the first choice;
    the second one only makes a gain harder to show.
    """
    errors = {name: rmse(values, actual) for name, values in forecasts.items()}
    ranked = sorted(errors, key=errors.__getitem__)
    plain = next(name for name in ranked if name not in with_predictors)
    best = ranked[0]
    if not errors[best] < errors[plain]:
        if plain in AUTOREGRESSIONS:
            return False, f"The autoregression wins: nothing here beats {labels[plain]}."
        return False, f"The best forecast is from {labels[plain]}, which uses no predictor."
    two_sided = diebold_mariano(actual, forecasts[best], forecasts[plain], horizon)
    p_value = min(two_sided / 2 * len(with_predictors), 1.0)
    gain = (
        f"The best method is {labels[best]}, with {errors[best] / errors[plain]:.3f} times the "
        f"RMSE of {labels[plain]}, the best without predictors"
    )
    gain += describe_p(p_value)
    if len(with_predictors) > 1 and not isnan(p_value):
        gain += f" allowing for {len(with_predictors)} rows with them"
    if p_value < LEVEL:
        return True, f"{gain}. The predictors help."
    return False, f"{gain}. That could be chance."
