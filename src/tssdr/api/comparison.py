"""Several methods beside the baselines, over the same windows."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tssdr.api import demands, kernels
from tssdr.api.arguments import lag_list, one_of
from tssdr.api.backtest import Backtest
from tssdr.api.inputs import prepare
from tssdr.api.method import Lags, Method
from tssdr.api.names import BASELINES, CLASSES, COMPARED, NAIVE, name_of
from tssdr.api.rolling import require_method, steps
from tssdr.errors import ArgumentError, TssdrError, TssdrWarning
from tssdr.families.catalog import CATALOG, USER_COLOURS
from tssdr.forecast import scores
from tssdr.forecast.types import rmse
from tssdr.methods.types import Array
from tssdr.text import describe_p, listed

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Methods = dict[str, Method]


def warn(message: str) -> None:
    """Warn in the caller of `compare`."""
    warnings.warn(message, TssdrWarning, stacklevel=4)


class Comparison:
    """The forecasts of each method that could run, and the table of their scores."""

    def __init__(
        self,
        backtest: Backtest,
        methods: Methods,
        lags: tuple[int, ...],
        is_refit_given: bool,
        observed: Array | None = None,
    ) -> None:
        self.backtest, self.methods, self.lags = backtest, methods, lags
        size, schedule = backtest.test_size, backtest.schedule
        self.actual = backtest.data.y[-size:]
        self.scored = np.ones(len(self.actual), bool) if observed is None else observed[-size:]
        self.backtests = {
            name: replace(backtest, schedule=schedule._replace(refit=method._definition.refit))
            for name, method in methods.items()
            if not is_refit_given
        }
        self.values = self._run()
        self.table = self._tabulate()
        self._doubt_stationarity()

    def _forecasts(self, name: str, is_plain: bool) -> Array:
        if name in BASELINES:
            definition, method = CATALOG[name], CATALOG[name].family(self.lags)
        else:
            definition, method = self.methods[name]._definition, self.methods[name]._on_arrays
        return self.backtests.get(name, self.backtest).run(definition.label, method, is_plain)

    def _naive(self) -> dict[str, Array]:
        y, length = self.backtest.data.y, self.backtest.length
        starts = np.arange(self.backtest.count)
        refitted = starts - starts % self.backtest.schedule.refit
        means = np.array([y[start : start + length].mean() for start in refitted])
        return {
            "mean": self.backtest.kept(means),
            "last_value": self.backtest.kept(y[length - 1 :]),
        }

    def _run(self) -> dict[str, Array]:
        """Run each method. One that cannot is reported, unless none is left."""
        seconds = sum(
            self.backtests.get(name, self.backtest).plain_seconds(method._on_arrays)
            for name, method in self.methods.items()
            if demands.fits(method._on_arrays.least_bytes(*self.backtest.data.x.shape))
        )
        is_plain = not kernels.are_worth_using(seconds)
        values: dict[str, Array] = {}
        failures: dict[str, TssdrError] = {}
        for name in (*self.methods, *BASELINES):
            if name in BASELINES and not values and self.methods:
                raise next(iter(failures.values()))
            try:
                values[name] = self._forecasts(name, is_plain)
            except (TssdrError, np.linalg.LinAlgError) as error:
                failures[name] = error if isinstance(error, TssdrError) else TssdrError(str(error))
        if not values:
            raise failures["ar"]
        for name, failure in failures.items():
            warn(f"{self.label(name)} is left out. {failure}")
        return values | self._naive()

    def _tabulate(self) -> "pd.DataFrame":
        import pandas as pd

        actual, horizon = self.actual[self.scored], self.backtest.schedule.horizon
        tested = {name: values[:-1][self.scored] for name, values in self.values.items()}
        ar, rows = tested.get("ar"), {}
        for name, forecasts in tested.items():
            after, half = self.values[name][-1], scores.half_width(actual - forecasts)
            rows[name] = {"rmse": rmse(forecasts, actual), "ratio_to_ar": np.nan, "p_value": np.nan}
            if ar is not None:
                rows[name]["ratio_to_ar"] = rmse(forecasts, actual) / (rmse(ar, actual) or np.nan)
            if ar is not None and name != "ar":
                rows[name]["p_value"] = scores.diebold_mariano(actual, forecasts, ar, horizon)
            rows[name] |= {
                "next_forecast": after,
                "next_low": after - half,
                "next_high": after + half,
            }
            rows[name]["refit"] = self.backtests.get(name, self.backtest).schedule.refit
        if len(actual) < (least := scores.FEWEST_TESTED * horizon):
            warn(f"{len(actual)} forecasts are too few for p-values. Use a test size of {least}.")
        if filled := len(self.actual) - len(actual):
            warn(
                f"Not scored: {filled} of the last {len(self.actual)} responses, which are filled."
            )
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")
        table = table.sort_values("rmse", kind="stable")
        table.attrs = {"verdict": " ".join(self._verdict(table)), "horizon": horizon}
        return table

    def _doubt_stationarity(self) -> None:
        data = self.backtest.data
        series = dict(zip([data.response, *data.predictors], [data.y, *data.x.T], strict=True))
        with warnings.catch_warnings(action="ignore"):
            names = [
                repr(name) for name, values in series.items() if scores.looks_nonstationary(values)
            ]
        if names:
            warn(
                f"{listed(names, 10)} look{'s' * (len(names) == 1)} non-stationary, which these "
                "methods do not allow for. Try differencing: each value minus the one before."
            )

    def _verdict(self, table: "pd.DataFrame") -> Iterator[str]:
        ran = [name for name in table.index if name in self.methods]
        if "ar" not in table.index or not ran:
            return
        losers = [name for name in ran if table["rmse"][name] >= table["rmse"]["ar"]]
        if losers == ran:
            yield "The autoregression wins: no method here forecasts better than y's own past."
        else:
            ratio, p_value = table.loc[ran[0], ["ratio_to_ar", "p_value"]]
            doubt = ", which could be chance" * (not p_value < 0.05)
            label = self.methods[ran[0]]._definition.label
            gain = f"{ratio:.3f} times the autoregression's RMSE{describe_p(p_value)}"
            yield f"The best method is {label}, with {gain}{doubt}."
            if table.index[0] == "ardl":
                yield "But ARDL, a linear regression on all the lags, does better still."
        blind = [name for name in ran if self.methods[name]._definition.is_sliced]
        if blind and set(blind) <= set(losers) and not self.backtest.schedule.own_lags:
            lead = (
                "They" if blind == ran else "The autoregression beats all the sliced methods, which"
            )
            yield f"{lead} ignore that past: try --own-lags {max(self.lags)} (in Python, own_lags)."

    def label(self, name: str) -> str:
        """Return the words for a row."""
        if name in BASELINES:
            return f"{CATALOG[name].label}: {BASELINES[name]}"
        return NAIVE.get(name) or repr(self.methods[name])


def methods_of(given: Any, lags: Lags) -> Methods:
    """Return the methods by name. A word stands for a method with its defaults, at these lags."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    entries = given.items() if isinstance(given, Mapping) else ((None, entry) for entry in given)
    methods: Methods = {}
    for name, entry in entries:
        if isinstance(entry, str):
            if (word := one_of("method", entry, [*CLASSES, *BASELINES])) in BASELINES:
                continue
            entry = CLASSES[word](lags=lags)
        method = require_method(entry)
        name = name or (repr(method) if name_of(method) in methods else name_of(method))
        if name in (*BASELINES, *NAIVE):
            raise ArgumentError(
                f"The table has a row {name!r} of its own. Name your method otherwise."
            )
        methods[name] = method
    return methods


def compare(
    y: Any,
    X: Any,
    methods: Any = None,
    *,
    lags: Lags | None = None,
    strategy: str = "biggest",
    threshold: float = 0.8,
    degree: int = 2,
    knots: int = 0,
    test_size: int = 100,
    own_lags: int = 0,
    horizon: int = 1,
    refit: int | None = None,
    progress: bool = False,
) -> "pd.DataFrame":
    """Return the table of `tssdr forecast`: a row for each method and baseline, the best first.

    `methods` lists methods or their names, or maps your own names to them; by default the paper's
    five and `Refined`. `lags` is for named methods and the baselines: by default 12, or those of
    the methods. Without `refit`, `Refined` is fitted in every tenth window, and the rest in each.
    The other options are those of `rolling_forecast`. `attrs["verdict"]` sums the table up.
    """
    lags = None if lags is None else lag_list(lags)
    chosen = methods_of(COMPARED if methods is None else methods, lags or 12)
    theirs = sorted({lag for method in chosen.values() for lag in method._on_arrays.lags})
    backtest = Backtest.checked(
        prepare(y, X),
        progress,
        strategy=strategy,
        threshold=threshold,
        degree=degree,
        knots=knots,
        test_size=test_size,
        own_lags=own_lags,
        horizon=horizon,
        refit=1 if refit is None else refit,
    )
    return Comparison(backtest, chosen, lag_list(lags or theirs or 12), refit is not None).table


def plot_comparison(table: "pd.DataFrame", *, ax: "Axes | None" = None) -> "Axes":
    """Draw a table from `compare`: each RMSE, with its ratio to the autoregression's."""
    from matplotlib import pyplot as plt

    from tssdr.plots.forecasts import draw_ranking

    ax = ax or plt.subplots(figsize=(7, 1.2 + 0.3 * len(table)), layout="constrained")[1]
    known = [CATALOG.get(name) for name in table.index]
    labels = [
        d.label if d else NAIVE.get(n, str(n)) for d, n in zip(known, table.index, strict=True)
    ]
    colours = [
        d.colour if d else "#CCCCCC" if n in NAIVE else USER_COLOURS[0]
        for d, n in zip(known, table.index, strict=True)
    ]
    draw_ranking(ax, table, labels, colours)
    title = f"{steps(table.attrs.get('horizon', 1))} forecasts, against the autoregression (dashed)"
    ax.set_title(title, fontsize=10)
    return ax
