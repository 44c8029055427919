"""From an experiment in the configuration to its cells."""

from itertools import product
from typing import NamedTuple

from tssdr.study.config.study import Study
from tssdr.study.fingerprint import NUMERICAL, SOURCES, code_digest, digest
from tssdr.study.simulation.cell import Cell, Point
from tssdr.study.simulation.sources import MAX_HISTORY, Series

USUAL_HISTORY = 50  # enough for most formulas, so that models share their source files


class NamedCell(NamedTuple):
    """A cell, its names, and its folders, which a hash ties to their content."""

    names: Point
    cell: Cell
    sources_folder: str
    blocks_folder: str


def cells_of(study: Study, name: str) -> list[NamedCell]:
    """Return an experiment's cells, in an order that the file's does not affect."""
    experiment = study.experiments[name]
    methods, predictors = experiment.method_points(), experiment.predictor_points()
    forecasts = experiment.measure == "forecast"
    longest = {m: max(value.lag for value in study.models[m].values()) for m in experiment.models}
    cells = []
    for setting, model, length in sorted(
        product(experiment.settings, experiment.models, experiment.lengths)
    ):
        response = study.models[model]
        series = Series(
            seed=study.seed,
            sources=study.settings[setting].each_source(),
            length=length,
            history=USUAL_HISTORY if longest[model] <= USUAL_HISTORY else MAX_HISTORY,
        )
        cell = Cell(
            series=series,
            mixing=study.settings[setting].mixing,
            formula=response.formula,
            noise=response.noise,
            oracle=sorted(response.oracle) if forecasts else [],
            recovery=sorted(map(sorted, response.recovery)),
            measure=experiment.measure,
            lags=experiment.lags,
            test_size=experiment.test_size if forecasts else None,
            methods=methods,
            predictors=predictors,
            code=code_digest(NUMERICAL),
        )
        cells.append(
            NamedCell(
                {"setting": setting, "model": model, "length": length},
                cell,
                f"{setting}-T{length}-{digest([series, code_digest(SOURCES)])}",
                f"{name}/{setting}-{model}-T{length}-{digest(cell)}",
            )
        )
    return cells
