"""The whole configuration, and the checks that span its sections."""

from collections.abc import Iterable, Mapping
from math import ceil
from typing import Annotated, Self

from pydantic import Field, model_validator

from tssdr.errors import suggestion
from tssdr.study.config.experiments import Experiment, Replicates
from tssdr.study.config.fields import Choices, Name, Section, Whole, problem
from tssdr.study.config.figures import KINDS, Figure, Filter
from tssdr.study.config.series import Model, Setting

MAX_BLOCKS = 10_000
MAX_GRID = 200_000


def require_known(path: str, names: Iterable[str], known: Mapping[str, object]) -> None:
    """Refuse a reference to something that the configuration does not define."""
    for name in names:
        if name not in known:
            raise problem(path, f"{name!r} is not defined. {suggestion(name, known)}")


def shortest_length(experiment: Experiment, sources: int) -> int:
    """Return the least T with two values in each slice, full rank, and room for one spline."""
    needs = [sources + 2]
    for method in experiment.methods:
        needs += [2 * slices for entry in method.slices for slices in entry]
        if method.method.startswith("vectorized"):
            needs.append(sources * len(experiment.lags) + 2)
    if experiment.measure != "forecast":
        return max(experiment.lags) + max(needs)
    needs.append(1 + max(experiment.degree) + max(experiment.knots))
    return max(experiment.lags) + max(needs) + experiment.test_size


class Study(Section):
    """A study: what to simulate, evaluate and draw."""

    name: Name
    seed: Annotated[Whole, Field(ge=0)]
    replicates: Replicates
    block_size: Replicates = 500
    run: Choices[Name] | None = None
    settings: dict[Name, Setting]
    models: dict[Name, Model]
    experiments: Annotated[dict[Name, Experiment], Field(min_length=1)]
    figures: dict[Name, Figure] = {}

    def replicates_of(self, experiment: Experiment) -> int:
        """Return how many replicates an experiment gets."""
        return min(self.replicates, experiment.max_replicates or self.replicates)

    def block_size_of(self, experiment: Experiment) -> int:
        """Return how many replicates one of an experiment's jobs evaluates."""
        return min(self.block_size, experiment.block_size or self.block_size)

    @model_validator(mode="after")
    def check(self) -> Self:
        """Check references, sizes and lengths."""
        require_known("run", self.run or (), self.experiments)
        for name, experiment in self.experiments.items():
            self.check_size(f"experiments.{name}", experiment)
            self.check_series(f"experiments.{name}", experiment)
        for name, figure in self.figures.items():
            self.check_figure(f"figures.{name}", figure)
        taken: dict[str, str] = {}
        for section in ("experiments", "figures"):
            for name in getattr(self, section):
                path = f"{section}.{name}"
                if (other := taken.setdefault(name.lower(), path)) != path:
                    raise problem(path, f"Its files would clash with those of {other}. Rename it.")
        return self

    def check_size(self, path: str, experiment: Experiment) -> None:
        """Refuse an experiment that is too large to plan."""
        if (points := experiment.cell_count * experiment.point_count) > MAX_GRID:
            raise problem(
                path, f"The grid has {points:,} points; the limit is {MAX_GRID:,}. Split it."
            )
        blocks = ceil(self.replicates_of(experiment) / self.block_size_of(experiment))
        if (jobs := experiment.cell_count * blocks) > MAX_BLOCKS:
            raise problem(
                path,
                f"It needs {jobs:,} jobs; the limit is {MAX_BLOCKS:,}. "
                "Raise block_size, or use fewer replicates or a smaller grid.",
            )

    def check_series(self, path: str, experiment: Experiment) -> None:
        """Refuse settings that lack a source, and series that are too short."""
        require_known(f"{path}.settings", experiment.settings, self.settings)
        require_known(f"{path}.models", experiment.models, self.models)
        highest = {m: max(v.source for v in self.models[m].values()) for m in experiment.models}
        for setting in experiment.settings:
            size = self.settings[setting].size
            for model, source in highest.items():
                if source > size:
                    raise problem(
                        f"models.{model}",
                        f"z{source} does not exist: {path} pairs this model with setting "
                        f"{setting!r}, whose last source is z{size}. "
                        "Add a source or fix the formula.",
                    )
            if experiment.measure == "lag_statistics" and size > 1:
                raise problem(f"{path}.settings", "lag_statistics needs settings with one source.")
            if min(experiment.lengths) < (least := shortest_length(experiment, size)):
                raise problem(
                    f"{path}.lengths",
                    f"{min(experiment.lengths)} is too short for these lags, slices and test size. "
                    f"Use at least {least}, or lower those.",
                )

    def check_figure(self, path: str, figure: Figure) -> None:
        """Refuse a figure that its experiment cannot supply."""
        require_known(f"{path}.experiment", [figure.experiment], self.experiments)
        for key in ("where", "relative_to"):
            if isinstance(allowed := getattr(figure, key), Filter):
                require_known(f"{path}.{key}.setting", allowed.setting, self.settings)
                require_known(f"{path}.{key}.model", allowed.model, self.models)
        measure = self.experiments[figure.experiment].measure
        if figure.kind not in (None, *KINDS[measure]):
            raise problem(
                f"{path}.kind", f"`measure: {measure}` allows: {', '.join(KINDS[measure])}."
            )
