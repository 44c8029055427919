"""The methods that slice."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, cast

from tssdr.api.arguments import lag_list, share, show_lags, unwrapped, whole
from tssdr.api.fit import Fit
from tssdr.api.inputs import advise
from tssdr.api.method import Lags, Method
from tssdr.errors import ArgumentError
from tssdr.methods.catalog import CATALOG, USER_SLICES, users_method
from tssdr.methods.custom.lag_matrix import GuardedLagMatrix
from tssdr.methods.sliced.method import Sliced


class SlicedMethod(Method):
    """What these methods share. `lags` is a count, or the lags themselves."""

    _on_arrays: Sliced

    def __init__(
        self,
        slices: int | tuple[int, ...],
        lags: Lags,
        squared: bool = False,
        weight: float | None = None,
    ) -> None:
        if getattr(squared, "ndim", 0) or squared not in (True, False):
            raise ArgumentError(f"squared must be True or False, not {squared!r}.")
        self._slices, self._weight = slices, weight
        parts = self._definition.parts(slices if isinstance(slices, tuple) else (slices,), weight)
        family = cast(type[Sliced], self._definition.family)
        self._on_arrays = family(lag_list(lags), parts, bool(squared))
        self._estimator = self._on_arrays.estimator

    def __repr__(self) -> str:
        options = [f"slices={self._slices}", f"lags={show_lags(self._estimator.lags)}"]
        if self._weight is not None:
            options.append(f"weight={self._weight}")
        if self._estimator.squared:
            options.append("squared=True")
        return f"{type(self).__name__}({', '.join(options)})"

    def fit(self, y: Any, X: Any) -> Fit:
        """Find the combinations of the columns of X whose past explains y.

        `y` (n,) and `X` (n, p) are arrays, lists or data frames, oldest row first.
        """
        data, found = self._fit(y, X)
        advise(data, self._estimator, len(data.y), found.slices_used, int(not found.converged))
        return Fit(self, data, found, self._estimator, self._slices)


class TSIR(SlicedMethod):
    """Sliced inverse regression for time series. It finds monotone links, not symmetric ones."""

    _definition = CATALOG["tsir"]

    def __init__(
        self, slices: int = _definition.slices[0], lags: Lags = 12, *, squared: bool = False
    ) -> None:
        super().__init__(whole("slices", slices, 2), lags, squared)


class TSAVE(SlicedMethod):
    """Sliced average variance estimation for time series. It finds symmetric links too."""

    _definition = CATALOG["tsave"]

    def __init__(
        self, slices: int = _definition.slices[0], lags: Lags = 12, *, squared: bool = False
    ) -> None:
        super().__init__(whole("slices", slices, 2), lags, squared)


class TSSH(SlicedMethod):
    """(1 - weight) TSIR + weight TSAVE. `slices` is (TSIR's, TSAVE's), or one for both."""

    _definition = CATALOG["tssh"]

    def __init__(
        self,
        slices: int | Sequence[int] = _definition.slices,
        lags: Lags = 12,
        *,
        weight: float | None = _definition.weight,
        squared: bool = False,
    ) -> None:
        slices = unwrapped(slices)
        pair = list(slices) if isinstance(slices, Iterable) else [slices, slices]
        if len(pair) != 2:
            raise ArgumentError(f"slices must be a pair such as (10, 2), not {slices!r}.")
        counts = tuple(whole("slices", count, 2) for count in pair)
        super().__init__(counts, lags, squared, share("weight", weight, zero=True))


class TCSAVE(SlicedMethod):
    """TSAVE with Li and Zhu's (2007) correction for small slices. It is not from the paper."""

    _definition = CATALOG["tcsave"]

    def __init__(
        self, slices: int = _definition.slices[0], lags: Lags = 12, *, squared: bool = False
    ) -> None:
        super().__init__(whole("slices", slices, 2), lags, squared)


class TSIRII(SlicedMethod):
    """(1 - weight) squared TSIR + weight SIR-II, after Li (1991). It is not from the paper."""

    _definition = CATALOG["tsirii"]

    def __init__(
        self,
        slices: int = _definition.slices[0],
        lags: Lags = 12,
        weight: float | None = _definition.weight,
        *,
        squared: bool = False,
    ) -> None:
        super().__init__(
            whole("slices", slices, 2), lags, squared, share("weight", weight, zero=True)
        )


class VectorizedSIR(SlicedMethod):
    """Ordinary SIR on the stacked lags (x[t - 1], x[t - 2], ...)."""

    _definition = CATALOG["vectorized_sir"]

    def __init__(self, slices: int = _definition.slices[0], lags: Lags = 12) -> None:
        super().__init__(whole("slices", slices, 2), lags)


class VectorizedSAVE(SlicedMethod):
    """Ordinary SAVE on the stacked lags (x[t - 1], x[t - 2], ...)."""

    _definition = CATALOG["vectorized_save"]

    def __init__(self, slices: int = _definition.slices[0], lags: Lags = 12) -> None:
        super().__init__(whole("slices", slices, 2), lags)


class LagMatrixMethod(SlicedMethod):
    """Your own method, from a function `lag_matrix(z, labels, **options)`.

    It gets the whitened x[t - j] and the slice of y[t], row by row, and returns a symmetric matrix.
    """

    def __init__(
        self,
        lag_matrix: Callable[..., Any],
        slices: int = USER_SLICES[0],
        lags: Lags = 12,
        *,
        squared: bool = False,
        **options: Any,
    ) -> None:
        if not callable(lag_matrix):
            raise ArgumentError(
                f"lag_matrix must be a function of (z, labels), not {lag_matrix!r}."
            )
        name = getattr(lag_matrix, "__name__", type(lag_matrix).__name__)
        matrices = (GuardedLagMatrix(lag_matrix, options),)
        self._definition = replace(users_method(name, Sliced), matrices=matrices)
        self._options = "".join(f", {key}={value!r}" for key, value in options.items())
        super().__init__(whole("slices", slices, 2), lags, squared)

    def __repr__(self) -> str:
        shared = super().__repr__().partition("(")[2].removesuffix(")")
        return f"{self._definition.label}({shared}{self._options})"
