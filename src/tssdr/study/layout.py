"""The figures of a run: the declared ones that its grids can fill, and a default for the rest."""

from typing import Any

from tssdr.study.arrangement import matches, varying, with_baselines
from tssdr.study.cells import NamedCell
from tssdr.study.config.figures import KINDS, Figure, Filter
from tssdr.study.config.study import Study
from tssdr.study.labels import counted, describe_source, label, typeset, words
from tssdr.study.simulation.cell import Point, grid_points
from tssdr.study.simulation.rows import DIMENSIONS

Layout = dict[str, Any]
LEADING = ("method", "model", "length")  # in the title, if they do not vary
HOW_TO_READ = {
    "boxes": (
        "Boxes span the quartiles, whiskers the 5th to 95th percentile; "
        "each panel has its own log scale."
    ),
    "medians": "Points are medians, bars ±2 standard errors; each panel has its own log scale.",
    "recovery": (
        "Lines give the share of fits that select the true number of directions, "
        "each with its lags; bands are 95% intervals."
    ),
    "heatmap": (
        "Dots mark the biggest values that reach P, and the frame the smallest such rectangle."
    ),
    "scatter": (
        "Bands are slices of y, dots their means of x, and bar widths their (1 − variance of x)²."
    ),
}


def phrase(dimension: str, value: Any) -> str:
    """Return the words for a value, as they stand in a sentence."""
    if dimension == "degree":
        return "the linear predictor" if value == 1 else f"{label(dimension, value)} splines"
    return (
        f"strategy “{label(dimension, value)}”"
        if dimension == "strategy"
        else label(dimension, value)
    )


def subject(kind: str, baseline: Point | str) -> str:
    """Return what a figure measures."""
    if kind not in ("boxes", "medians"):
        return {"recovery": "recovery rate", "heatmap": "mean L", "scatter": "y against lagged x"}[
            kind
        ]
    if isinstance(baseline, str):
        return "RMSE relative to the oracle" if baseline == "oracle" else "RMSE"
    return f"RMSE relative to {', '.join(phrase(*item) for item in baseline.items())}"


def setting_label(study: Study, name: str, models: set[str]) -> str:
    """Return a setting's name, with the process that drives the response if there is just one."""
    sources = study.settings[name].each_source()
    used = {
        describe_source(sources[v.source - 1]) for m in models for v in study.models[m].values()
    }
    if len(used) > 1:
        return label("setting", name)
    process = used.pop()
    return (
        process
        if process.lower().startswith(name.lower())
        else f"{label('setting', name)}: {process}"
    )


def conditions(study: Study, figure: Figure, kind: str, shown: list[Point]) -> str:
    """Return what is the same throughout a figure."""
    varied, first = varying(shown), shown[0]
    fixed = {d: first[d] for d in DIMENSIONS if d not in (*varied, *LEADING) and first[d]}
    found = []
    for model in dict.fromkeys(point["model"] for point in shown):
        name = f"{label('model', model)}: " if "model" in varied else ""
        response = study.models[model]
        spread = "" if response.noise == 1 else f" (SD {response.noise:g})"
        found.append(f"{name}y[t] = {typeset(response.formula)} + noise{spread}")
    if "setting" in fixed:
        found.append(
            f"setting {setting_label(study, fixed.pop('setting'), {p['model'] for p in shown})}"
        )
    strategy, degree = fixed.pop("strategy", None), fixed.pop("degree", None)
    found += words(fixed, fixed)
    if strategy and kind != "heatmap":
        found.append(phrase("strategy", strategy))
    if degree and kind != "recovery":
        found.append(phrase("degree", degree))
    replicates = study.replicates_of(study.experiments[figure.experiment])
    found.append(
        f"the first of {counted(replicates, 'replicate')}"
        if kind == "scatter"
        else counted(replicates, "replicate")
    )
    if "model" in varied:  # otherwise the caption starts with y[t]
        found[0] = found[0][0].upper() + found[0][1:]
    return "; ".join(found) + "."


def lay_out(
    study: Study, figure: Figure, cells: list[NamedCell]
) -> tuple[Layout, list[Point]] | None:
    """Return a figure's layout and the points that it shows, unless the grid has none for it."""
    experiment = study.experiments[figure.experiment]
    kind, where = figure.kind or KINDS[experiment.measure][0], figure.where.allowed()
    baseline: Point | str = "none"
    if kind in ("boxes", "medians"):
        given = figure.relative_to
        baseline = (
            {k: v[0] for k, v in given.allowed().items()} if isinstance(given, Filter) else given
        )

    grid = grid_points(cells[0].cell)
    points = [cell.names | point for cell in cells for point in grid]
    shown = [point for point in points if matches(point, where)]
    if isinstance(baseline, dict):
        shown = [a for a, b in with_baselines(shown, points, baseline) if a != b]
    if not shown:
        return None

    models = {point["model"] for point in shown}
    settings = [
        s
        for s in where.get("setting", experiment.settings)
        if any(p["setting"] == s for p in shown)
    ]
    compared = list(baseline) if isinstance(baseline, dict) else []
    fixed = [d for d in (*LEADING, *compared) if d not in varying(shown)]
    if len(settings) == 1 and "model" not in fixed:
        fixed.insert(0, "setting")
    lead = ", ".join(words(shown[0], fixed))
    title = f"{lead}: {subject(kind, baseline)}".lstrip(": ")
    layout = {
        "experiment": figure.experiment,
        "kind": kind,
        "where": where,
        "baseline": baseline,
        "roles": {"x": figure.x, "group": figure.group, "panels": figure.panels},
        "log_response": figure.log_response,
        "settings": [[name, setting_label(study, name, models)] for name in settings],
        "models": [name for name in where.get("model", experiment.models) if name in models],
        "subject": subject(kind, baseline),
        "title": figure.title or title[0].upper() + title[1:],
        "caption": " ".join(
            filter(None, [conditions(study, figure, kind, shown), figure.note, HOW_TO_READ[kind]])
        ),
    }
    return layout, shown


def plan_figures(study: Study, cells: dict[str, list[NamedCell]]) -> dict[str, Layout]:
    """Return each figure's layout. An experiment with unshown cells gets a default one."""
    layouts = {}
    for experiment, own_cells in cells.items():
        unshown = {tuple(cell.names.values()) for cell in own_cells}
        for name, figure in study.figures.items():
            if figure.experiment == experiment and (found := lay_out(study, figure, own_cells)):
                layouts[name], shown = found
                unshown -= {(point["setting"], point["model"], point["length"]) for point in shown}
        if unshown and (found := lay_out(study, Figure(experiment=experiment), own_cells)):
            layouts[experiment] = found[0]
    return dict(sorted(layouts.items()))
