"""Supervised dimension reduction for multivariate time series.

The names in `__all__` are the public interface. The subpackages are internal.
"""

from tssdr.api.estimators import TSAVE, TSIR, TSSH, LagMatrixMethod, VectorizedSAVE, VectorizedSIR
from tssdr.api.fit import Fit
from tssdr.api.rolling import RollingForecast, rolling_forecast
from tssdr.errors import (
    ArgumentError,
    CollinearColumnsError,
    ConstantColumnError,
    ConstantResponseError,
    IndexMismatchError,
    MissingValuesError,
    TooFewRowsError,
    TssdrError,
    TssdrWarning,
)

__version__ = "0.1.0"
__all__ = [
    "TSAVE",
    "TSIR",
    "TSSH",
    "ArgumentError",
    "CollinearColumnsError",
    "ConstantColumnError",
    "ConstantResponseError",
    "Fit",
    "IndexMismatchError",
    "LagMatrixMethod",
    "MissingValuesError",
    "RollingForecast",
    "TooFewRowsError",
    "TssdrError",
    "TssdrWarning",
    "VectorizedSAVE",
    "VectorizedSIR",
    "rolling_forecast",
]
