"""Several methods beside the baselines, over the same windows."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tssdr.api import kernels, memory
from tssdr.api.arguments import lag_list, one_of
from tssdr.api.backtest import Backtest
from tssdr.api.inputs import prepare
from tssdr.api.method import Lags, Method
from tssdr.api.names import BASELINES, CLASSES, COMPARED, NAIVE, name_of
from tssdr.api.notices import extrapolation_notices, stationarity_notices, warn
from tssdr.api.regressor import RegressorMethod, is_regressor
from tssdr.api.rolling import require_method, steps
from tssdr.api.verdict import judge
from tssdr.errors import ArgumentError, TssdrError
from tssdr.forecast import scores
from tssdr.forecast.types import Array, rmse
from tssdr.methods.catalog import CATALOG, USER_COLOURS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Methods = dict[str, Method]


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
        self.notices: list[str] = []
        self.with_predictors: set[str] = set()  # the rows that used one in some window
        self.twins: dict[str, Array] = {}  # some methods' forecasts from y's past alone
        self.values = self._run()
        self.table = self._tabulate()
        self._conclude()
        warn(*self.notices, depth=3)

    def _forecasts(self, name: str, is_plain: bool) -> Array:
        if name in BASELINES:
            definition, method = CATALOG[name], CATALOG[name].family(self.lags)
        else:
            definition, method = self.methods[name]._definition, self.methods[name]._on_arrays
        backtest = self.backtests.get(name, self.backtest)
        found = backtest.run(definition.label, method, is_plain)
        if twin := method.without_predictors(backtest.schedule):
            self.twins[name] = backtest.run(f"{definition.label}, alone", twin, is_plain).values
        if twin or (method.uses_predictors and (found.term_counts != 0).any()):
            self.with_predictors.add(name)
        return found.values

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
            if memory.fits(method._on_arrays.least_bytes(*self.backtest.data.x.shape))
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
            self.notices.append(f"{self.label(name)} is left out. {failure}")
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
            self.notices.append(
                f"{len(actual)} forecasts are too few for p-values. Use a test size of {least}."
            )
        if filled := len(self.actual) - len(actual):
            self.notices.append(
                f"Not scored: {filled} of the last {len(self.actual)} responses, which are filled."
            )
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")
        return table.sort_values("rmse", kind="stable")

    def _conclude(self) -> None:
        """Give the table its verdict, and note what makes it doubtful."""
        backtest, horizon = self.backtest, self.backtest.schedule.horizon
        tested = {name: self.values[name][:-1][self.scored] for name in self.table.index}
        labels = {name: self.short_label(name) for name in tested}
        for name, values in self.twins.items():
            tested[twin := f"{labels[name]} on y's past alone"] = values[:-1][self.scored]
            labels[twin] = twin
        helps, verdict = judge(
            self.actual[self.scored], tested, self.with_predictors, labels, horizon
        )
        lags = [*self.lags] if "ar" in tested else []
        lags += [lag for n, m in self.methods.items() if n in tested for lag in m._on_arrays.lags]
        rarest = backtest.schedule._replace(refit=int(self.table["refit"].max()))
        on_test, on_next = extrapolation_notices(
            backtest.data, lags, backtest.rolling._replace(schedule=rarest), True
        )
        self.notices += [*stationarity_notices(backtest.data), on_test, on_next]
        verdict = " ".join(filter(None, [verdict, self._advice(), on_next]))
        self.table.attrs = {"verdict": verdict, "predictors_help": helps, "horizon": horizon}

    def _advice(self) -> str:
        """Suggest y's own lags, where the sliced methods lose for want of them."""
        errors = self.table["rmse"]
        sliced = [n for n, m in self.methods.items() if n in errors and m._definition.is_sliced]
        if self.backtest.schedule.own_lags or not errors[sliced].min() >= errors.get("ar", np.inf):
            return ""
        return (
            "The sliced methods lose to AR, and ignore y's past: "
            f"try --own-lags {max(self.lags)} (in Python, own_lags)."
        )

    def short_label(self, name: str) -> str:
        """Return the name of a row in a sentence."""
        if name in NAIVE:
            return NAIVE[name].removeprefix("naive: ")
        return CATALOG[name].label if name in CATALOG else str(name)

    def label(self, name: str) -> str:
        """Return the words for a row."""
        if name in BASELINES:
            return f"{CATALOG[name].label}: {BASELINES[name]}"
        return NAIVE.get(name) or repr(self.methods[name])


def methods_of(given: Any, lags: Lags) -> Methods:
    """Return the methods by name. A word stands for a method with its defaults, at these lags."""
    if isinstance(given, str) or is_regressor(given) or not isinstance(given, Iterable):
        given = [given]
    entries = given.items() if isinstance(given, Mapping) else ((None, entry) for entry in given)
    methods: Methods = {}
    for name, entry in entries:
        if isinstance(entry, str):
            if (word := one_of("method", entry, [*CLASSES, *BASELINES])) in BASELINES:
                continue
            entry = CLASSES[word](lags=lags)
        method = RegressorMethod(entry, lags) if is_regressor(entry) else require_method(entry)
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

    `methods` lists methods, their names or scikit-learn regressors, or maps your own names to them;
    by default the paper's five, `Refined` and `Enriched`. `lags` is for named methods, regressors
    and baselines: by default 12, or those of the methods. Without `refit`, the sliced methods and
    baselines are fitted in each window, and the rest in every tenth. The other options are those of
    `rolling_forecast`. `attrs["verdict"]` sums the table up, and `attrs["predictors_help"]` says
    whether it claims a gain from the predictors.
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
