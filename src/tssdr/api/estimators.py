"""The five methods."""

from collections.abc import Iterable, Sequence
from typing import Any

from tssdr.api.arguments import lag_list, share, whole
from tssdr.api.fit import Fit
from tssdr.api.inputs import advise, naming_columns, prepare, require_fittable
from tssdr.errors import ArgumentError
from tssdr.methods.types import Estimator

Lags = int | Iterable[int]


class Method:
    """What the methods share. `lags` is a count, or the lags themselves."""

    _name = ""

    def __init__(
        self,
        slices: int | tuple[int, ...],
        lags: Lags,
        squared: bool = False,
        weight: float | None = None,
    ) -> None:
        if squared not in (True, False):
            raise ArgumentError(f"squared must be True or False, not {squared!r}.")
        self._slices, self._weight = slices, weight
        self._estimator = Estimator.named(self._name, slices, lag_list(lags), weight, bool(squared))

    def __repr__(self) -> str:
        lags = self._estimator.lags
        options = [
            f"slices={self._slices}",
            f"lags={len(lags) if lags[-1] == len(lags) else list(lags)}",
        ]
        options += [f"weight={self._weight}"] * (self._weight is not None)
        options += ["squared=True"] * self._estimator.squared
        return f"{type(self).__name__}({', '.join(options)})"

    def fit(self, y: Any, X: Any) -> Fit:
        """Find the combinations of the columns of X whose past explains y.

        `y` (n,) and `X` (n, p) are arrays, lists or pandas objects, oldest row first.
        """
        from tssdr.methods.windows import estimate_each

        data = prepare(y, X)
        require_fittable(data, self._estimator)
        with naming_columns(data):
            (directions,) = estimate_each(data.y, data.x, [self._estimator])
        advise(
            data,
            self._estimator,
            len(data.y),
            directions.slices_used,
            int(not directions.converged),
        )
        return Fit(self, data, directions)


class TSIR(Method):
    """Sliced inverse regression for time series. It finds monotone links, not symmetric ones."""

    _name = "tsir"

    def __init__(self, slices: int = 10, lags: Lags = 12, *, squared: bool = False) -> None:
        super().__init__(whole("slices", slices, 2), lags, squared)


class TSAVE(Method):
    """Sliced average variance estimation for time series. It finds symmetric links too."""

    _name = "tsave"

    def __init__(self, slices: int = 2, lags: Lags = 12, *, squared: bool = False) -> None:
        super().__init__(whole("slices", slices, 2), lags, squared)


class TSSH(Method):
    """(1 - weight) TSIR + weight TSAVE. `slices` is (TSIR's, TSAVE's), or one for both."""

    _name = "tssh"

    def __init__(
        self,
        slices: int | Sequence[int] = (10, 2),
        lags: Lags = 12,
        *,
        weight: float = 0.5,
        squared: bool = False,
    ) -> None:
        pair = list(slices) if isinstance(slices, Iterable) else [slices, slices]
        if len(pair) != 2:
            raise ArgumentError(f"slices must be a pair such as (10, 2), not {slices!r}.")
        counts = tuple(whole("slices", count, 2) for count in pair)
        super().__init__(counts, lags, squared, share("weight", weight, zero=True))


class VectorizedSIR(Method):
    """Ordinary SIR on the stacked lags (x[t - 1], x[t - 2], ...)."""

    _name = "vectorized_sir"

    def __init__(self, slices: int = 10, lags: Lags = 12) -> None:
        super().__init__(whole("slices", slices, 2), lags)


class VectorizedSAVE(Method):
    """Ordinary SAVE on the stacked lags (x[t - 1], x[t - 2], ...)."""

    _name = "vectorized_save"

    def __init__(self, slices: int = 5, lags: Lags = 12) -> None:
        super().__init__(whole("slices", slices, 2), lags)


METHODS = {method._name: method for method in (TSAVE, TSIR, TSSH, VectorizedSAVE, VectorizedSIR)}
