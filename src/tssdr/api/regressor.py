"""A regressor in scikit-learn's style, as one of the methods of a comparison."""

from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any

from tssdr.api.arguments import lag_list
from tssdr.api.method import Lags, Method
from tssdr.methods.catalog import users_method
from tssdr.methods.custom.regressor import Regressor

REFIT = 10  # as for Refined: most such regressors search or tune


def is_regressor(entry: Any) -> bool:
    """Say whether an object, and not its class, has `fit` and `predict`."""
    has_both = all(callable(getattr(entry, name, None)) for name in ("fit", "predict"))
    return has_both and not isinstance(entry, type)


def unfitted_copy(regressor: Any) -> Any:
    """Copy a regressor without what it has learned, which may include the test period."""
    clone = getattr(regressor, "__sklearn_clone__", None)
    return clone() if clone else deepcopy(regressor)


class RegressorMethod(Method):
    """Each fit is of a copy, on the predictors and y at all the lags."""

    def __init__(self, regressor: Any, lags: Lags) -> None:
        self._regressor = regressor
        self._definition = replace(users_method(type(regressor).__name__, Regressor), refit=REFIT)
        self._on_arrays = Regressor(
            lag_list(lags), partial(unfitted_copy, regressor), {}, sees_past=True
        )

    def __repr__(self) -> str:
        return " ".join(repr(self._regressor).split())
