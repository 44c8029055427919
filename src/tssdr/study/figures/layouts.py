"""The figures of a run: the declared ones that its grids can fill, and a default for the rest."""

from typing import Any, NamedTuple

from tssdr.study.config.cells import Design, NamedCell
from tssdr.study.config.figures import KINDS, Figure, Filter
from tssdr.study.config.study import Study
from tssdr.study.figures.captions import Wording
from tssdr.study.figures.points import main_sweep, matches, values_of, with_baselines
from tssdr.study.simulation.cell import Point


class Planned(NamedTuple):
    """All that a figure's job is told, as JSON values, and the rows that it needs."""

    layout: dict[str, Any]
    design: Design


def cells_at(design: Design, points: list[Point]) -> list[NamedCell]:
    """Return the cells of some points."""
    return design.narrowed(points).cells


def lay_out(study: Study, figure: Figure, design: Design) -> Planned | None:
    """Plan a figure, unless the grid has no point for it."""
    experiment, where = study.experiments[figure.experiment], figure.where.allowed()
    points = design.points()
    shown = [point for point in points if matches(point, where)]
    if not shown:
        return None
    kind = figure.kind or KINDS[experiment.measure][0]
    if not figure.kind and kind == "boxes" and main_sweep(shown):
        kind = "medians"

    needed, note = list(shown), figure.note
    baseline: Point | str = "none"
    if kind in ("recovery", "distance"):
        definitions = {point["method"]: study.definitions[point["method"]] for point in shown}
        needed = shown = [p for p in shown if definitions[p["method"]].has_directions]
        if lacking := [d.label for d in definitions.values() if not d.has_directions]:
            note += f" Not shown, for lack of directions by lag: {', '.join(lacking)}."
    elif kind in ("boxes", "medians") and isinstance(figure.relative_to, Filter):
        baseline = {key: values[0] for key, values in figure.relative_to.allowed().items()}
        pairs = with_baselines(shown, points, baseline)
        needed, shown = [p for pair in pairs for p in pair], [a for a, b in pairs if a != b]
    elif kind in ("boxes", "medians") and figure.relative_to == "oracle":
        exact = all(cell.scenario.model.has_exact_oracle for cell in cells_at(design, shown))
        baseline = "none" if exact else "oracle"
    if not shown:
        return None

    wording = Wording(study, kind, baseline, shown, cells_at(design, shown))
    orders = {
        "setting": where.get("setting", experiment.settings),
        "model": where.get("model", experiment.models),
        "method": [*where.get("method", ()), *study.definitions],
    } | experiment.vary
    methods = {point["method"] for point in needed}
    layout = {
        "experiment": figure.experiment,
        "kind": kind,
        "where": where,
        "baseline": baseline,
        "roles": {"x": figure.x, "group": figure.group, "panels": figure.panels},
        "log_response": figure.log_response,
        "orders": {
            key: [value for value in order if any(point[key] == value for point in needed)]
            for key, order in orders.items()
        },
        "settings": {point["setting"]: "" for point in needed} | wording.settings,
        "colours": {name: study.definitions[name].colour for name in methods},
        "subject": wording.subject,
        "title": figure.title or wording.title(),
        "caption": wording.caption(design.replicates, note.strip()),
        "beside": (figure.captions or study.captions) == "beside",
    }
    return Planned(layout, design.narrowed(needed))


def plan_figures(study: Study, design: Design) -> dict[str, Planned]:
    """Plan an experiment's figures. If they leave a cell unshown, it gets a default one."""
    planned = {
        name: found
        for name, figure in study.figures.items()
        if figure.experiment == design.experiment and (found := lay_out(study, figure, design))
    }
    dimensions = list(design.cells[0].names)
    shown = {values_of(c.names, dimensions) for one in planned.values() for c in one.design.cells}
    if len(shown) < len(design.cells):
        default = lay_out(study, Figure(experiment=design.experiment), design)
        planned |= {design.experiment: default} if default else {}
    return planned
