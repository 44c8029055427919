"""`compare` and its plot."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from tssdr.api.arguments import lag_list, one_of
from tssdr.api.backtest import Backtest
from tssdr.api.inputs import prepare
from tssdr.api.method import Lags
from tssdr.api.names import BASELINES, CLASSES, COMPARED, NAIVE, name_of
from tssdr.api.notices import warn_of_gaps
from tssdr.api.regressor import RegressorMethod, is_regressor
from tssdr.api.rolling import require_method, steps
from tssdr.errors import ArgumentError
from tssdr.methods.catalog import CATALOG, USER_COLOURS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

from tssdr.api.comparison import Comparison, Methods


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
    warn_of_gaps(backtest.data)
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
