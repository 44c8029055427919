"""The figures and tables of a run: the declared ones that its grids fill, and a default figure."""

from typing import Any, NamedTuple

from tssdr.study.config.cells import Design
from tssdr.study.config.experiments import Experiment
from tssdr.study.config.figures import KINDS, Figure, Filter
from tssdr.study.config.study import Study
from tssdr.study.figures.captions import Wording
from tssdr.study.figures.points import (
    assign_roles,
    main_sweep,
    matches,
    table_roles,
    values_of,
    with_baselines,
)
from tssdr.study.simulation.cell import Point

BEST = dict.fromkeys(("rmse", "distance", "terms", "seconds"), "lowest")
BEST |= {"recovery": "highest"}
BEST |= dict.fromkeys(("rejects", "rejects_given_past"), "none")  # it may be a test's size


class Planned(NamedTuple):
    """All that a figure's job is told, as JSON values, and the rows that it needs."""

    layout: dict[str, Any]
    design: Design


def lack(study: Study, point: Point, value: str) -> str | None:
    """Return what a point lacks, if it cannot have a value."""
    family = study.definitions[point["method"]].family
    if value in ("recovery", "distance") and not family.has_directions:
        return "directions by lag"
    if value == "recovery" and not family.selects_lags:
        return "selected lags"
    if value == "recovery" and point["setting"] is None:
        return "true lags"
    return None


def kind_and_value(
    study: Study, figure: Figure, experiment: Experiment, shown: list[Point]
) -> tuple[str, str]:
    """Fill in what a figure leaves open."""
    if figure.kind in ("recovery", "distance"):
        return figure.kind, figure.kind
    value = figure.value or ("rmse" if experiment.measure == "forecast" else "recovery")
    if not figure.value and value == "recovery" and any(lack(study, p, value) for p in shown):
        value = "distance"
    if figure.kind:
        return figure.kind, value
    if value == "rmse":
        return "medians" if main_sweep(shown) else "boxes", value
    if not figure.value and experiment.measure != "recovery":
        return KINDS[experiment.measure][0], value
    return value if value in ("recovery", "distance") else "means", value


def baseline_of(figure: Figure, value: str, design: Design) -> Point | str:
    """Return what RMSE is divided by. A generator may have no oracle, so it must be asked for."""
    if value != "rmse" or figure.relative_to == "none":
        return "none"
    if isinstance(figure.relative_to, Filter):
        return {key: values[0] for key, values in figure.relative_to.allowed().items()}
    if any("plugin" in cell.cell for cell in design.cells):
        return "oracle" if "relative_to" in figure.model_fields_set else "none"
    return "none" if all(cell.scenario.has_exact_oracle for cell in design.cells) else "oracle"


def lay_out(study: Study, name: str, figure: Figure, design: Design) -> Planned | None:
    """Plan a figure, unless the grid has no point for it."""
    experiment, where = study.experiments[figure.experiment], figure.where.allowed()
    points, notes = design.points(), [figure.note]
    if not (shown := [point for point in points if matches(point, where)]):
        return None
    kind, value = kind_and_value(study, figure, experiment, shown)
    baseline = baseline_of(figure, value, design.narrowed(shown))
    lacks = [lack(study, point, value) for point in shown]
    for what in dict.fromkeys(filter(None, lacks)):
        left_out = (p for p, lacked in zip(shown, lacks, strict=True) if lacked == what)
        names = (
            p["model"] if what == "true lags" else study.definitions[p["method"]].label
            for p in left_out
        )
        notes.append(f"Not shown, for lack of {what}: {', '.join(dict.fromkeys(names))}.")
    needed = shown = [point for point, lacked in zip(shown, lacks, strict=True) if not lacked]
    if isinstance(baseline, dict):
        pairs = with_baselines(shown, points, baseline)
        needed, shown = [p for pair in pairs for p in pair], [a for a, b in pairs if a != b]
    if not shown:
        return None

    declared = {"x": figure.x, "group": figure.group, "panels": figure.panels}
    roles = (table_roles if kind == "table" else assign_roles)(shown, declared)
    wording = Wording(study, kind, value, baseline, shown, design.narrowed(shown).cells)
    orders = {
        "setting": where.get("setting", experiment.settings),
        "model": where.get("model", experiment.models),
        "method": [*where.get("method", ()), *(method.method for method in experiment.methods)],
    } | experiment.vary
    layout = {
        "name": name,
        "kind": kind,
        "value": value,
        "best": figure.best or (study.scores[value].best if value in study.scores else BEST[value]),
        "where": where,
        "baseline": baseline,
        "roles": roles,
        "log_response": figure.log_response,
        "orders": {
            key: [level for level in order if any(point[key] == level for point in needed)]
            for key, order in orders.items()
        },
        "settings": wording.settings,
        "colours": {p["method"]: study.definitions[p["method"]].colour for p in needed},
        "subject": wording.subject,
        "title": figure.title or wording.title(),
        "caption": wording.caption(design.replicates, notes, roles["x"]),
        "beside": (figure.captions or study.captions) == "beside",
    }
    return Planned(layout, design.narrowed(needed))


def plan_figures(study: Study, design: Design) -> dict[str, Planned]:
    """Plan an experiment's figures. If they leave a cell unshown, it gets a default one."""
    experiment = design.experiment
    planned = {
        name: found
        for name, figure in study.figures.items()
        if figure.experiment == experiment and (found := lay_out(study, name, figure, design))
    }
    dimensions = list(design.cells[0].names)
    shown = {values_of(c.names, dimensions) for one in planned.values() for c in one.design.cells}
    if len(shown) < len(design.cells):
        default = lay_out(study, experiment, Figure(experiment=experiment), design)
        planned |= {experiment: default} if default else {}
    return planned
