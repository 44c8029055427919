"""The methods that slice."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from tssdr.api import demands, kernels
from tssdr.api.arguments import lag_list, share, show_lags, unwrapped, whole
from tssdr.api.fit import Fit
from tssdr.api.inputs import advise, naming_columns, prepare, require_fittable
from tssdr.errors import ArgumentError
from tssdr.methods import plain
from tssdr.methods.catalog import CATALOG, USER_SLICES, Definition, users_method
from tssdr.methods.custom import GuardedLagMatrix
from tssdr.methods.moments import sir
from tssdr.methods.types import Array, Directions, Estimator

Lags = int | Iterable[int]


def estimation(is_plain: bool) -> Callable[[Array, Array, Estimator], Directions]:
    """Return either version's fit to one series. Only the compiled one imports Numba."""
    if is_plain:
        return plain.estimate
    from tssdr.methods.windows import estimate_each

    return lambda y, x, estimator: next(estimate_each(y, x, [estimator]))


class Method:
    """What the methods share. `lags` is a count, or the lags themselves."""

    _definition: Definition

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
        counts = slices if isinstance(slices, tuple) else (slices,)
        self._estimator = self._definition.estimator(counts, lag_list(lags), weight, bool(squared))

    def __repr__(self) -> str:
        options = [f"slices={self._slices}", f"lags={show_lags(self._estimator.lags)}"]
        options += [f"weight={self._weight}"] * (self._weight is not None)
        options += ["squared=True"] * self._estimator.squared
        return f"{type(self).__name__}({', '.join(options)})"

    def _least_bytes(self, x: Array) -> float:
        return demands.least_bytes(x, self._estimator)

    def fit(self, y: Any, X: Any) -> Fit:
        """Find the combinations of the columns of X whose past explains y.

        `y` (n,) and `X` (n, p) are arrays, lists or data frames, oldest row first.
        """
        data, estimator = prepare(y, X), self._estimator
        require_fittable(data, estimator)
        with demands.within_memory(self._least_bytes(data.x)), naming_columns(data):
            is_fast = kernels.are_worth_using(demands.plain_seconds(data.x, estimator))
            directions = estimation(not is_fast)(data.y, data.x, estimator)
        if estimator.vectorized and estimator.parts[0].matrix is sir:  # the rest have no share
            most = estimator.parts[0].slices
            directions = directions._replace(
                unmixing=directions.unmixing[:most], L=directions.L[:, :most]
            )
        advise(data, estimator, len(data.y), directions.slices_used, int(not directions.converged))
        return Fit(repr(self), self._definition, self._estimator, data, directions)


class TSIR(Method):
    """Sliced inverse regression for time series. It finds monotone links, not symmetric ones."""

    _definition = CATALOG["tsir"]

    def __init__(
        self, slices: int = _definition.slices[0], lags: Lags = 12, *, squared: bool = False
    ) -> None:
        super().__init__(whole("slices", slices, 2), lags, squared)


class TSAVE(Method):
    """Sliced average variance estimation for time series. It finds symmetric links too."""

    _definition = CATALOG["tsave"]

    def __init__(
        self, slices: int = _definition.slices[0], lags: Lags = 12, *, squared: bool = False
    ) -> None:
        super().__init__(whole("slices", slices, 2), lags, squared)


class TSSH(Method):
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


class TCSAVE(Method):
    """TSAVE with Li and Zhu's (2007) correction for small slices. It is not from the paper."""

    _definition = CATALOG["tcsave"]

    def __init__(
        self, slices: int = _definition.slices[0], lags: Lags = 12, *, squared: bool = False
    ) -> None:
        super().__init__(whole("slices", slices, 2), lags, squared)


class TSIRII(Method):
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


class VectorizedSIR(Method):
    """Ordinary SIR on the stacked lags (x[t - 1], x[t - 2], ...)."""

    _definition = CATALOG["vectorized_sir"]

    def __init__(self, slices: int = _definition.slices[0], lags: Lags = 12) -> None:
        super().__init__(whole("slices", slices, 2), lags)


class VectorizedSAVE(Method):
    """Ordinary SAVE on the stacked lags (x[t - 1], x[t - 2], ...)."""

    _definition = CATALOG["vectorized_save"]

    def __init__(self, slices: int = _definition.slices[0], lags: Lags = 12) -> None:
        super().__init__(whole("slices", slices, 2), lags)


class LagMatrixMethod(Method):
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
        self._definition = replace(users_method(name, "sliced"), matrices=matrices)
        self._options = "".join(f", {key}={value!r}" for key, value in options.items())
        super().__init__(whole("slices", slices, 2), lags, squared)

    def __repr__(self) -> str:
        shared = super().__repr__().partition("(")[2].removesuffix(")")
        return f"{self._definition.label}({shared}{self._options})"
