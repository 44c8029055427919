"""The whole configuration, and the checks that span its sections."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import product
from math import ceil, prod
from typing import Annotated, Any, NamedTuple, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from tssdr.errors import ConfigError, TooFewRowsError, suggestion
from tssdr.families.catalog import CATALOG, Definition, users_method
from tssdr.families.interface import ArrayMethod
from tssdr.families.sliced import Sliced
from tssdr.forecast.types import Predictor
from tssdr.methods.moments import sir
from tssdr.methods.types import Part
from tssdr.study.config.dimensions import DIMENSIONS
from tssdr.study.config.experiments import Experiment, Replicates
from tssdr.study.config.fields import Choices, Label, Name, Section, Whole, keyword, problem
from tssdr.study.config.figures import KINDS, VALUES, Captions, Figure, Filter
from tssdr.study.config.methods import Method
from tssdr.study.config.own_code import Generator, Plugin, Score
from tssdr.study.config.processes import Model, Setting, fixed_model
from tssdr.study.config.sweeps import Column, Template, fill, placeholders
from tssdr.study.config.validation import Schema, validate
from tssdr.study.simulation.cell import Point
from tssdr.study.simulation.scores import BUILT_IN

MAX_POINTS = 5000
MAX_BLOCKS = 10_000
MAX_GRID = 200_000
Dumped = PlainSerializer(lambda section: section.model_dump())


def unless_template(check: Any) -> PlainValidator:
    """Put off a check where there is a `$name` to fill in."""
    return PlainValidator(lambda data: Template(data) if placeholders(data) else check(data))


def require_known(path: str, names: Iterable[str], known: Iterable[str]) -> None:
    """Refuse a reference to something that the configuration does not define."""
    known = list(known)
    for name in names:
        if name not in known:
            hint = "Put a list in brackets." if "," in name else suggestion(name, known)
            raise problem(path, f"{name!r} is not defined. {hint}")


class Scenario(NamedTuple):
    """A setting and a model, with the values that were filled in."""

    names: Point
    setting: Setting | None  # a generator needs none
    model: Model | Generator

    @property
    def has_exact_oracle(self) -> bool:
        """Whether the oracle is known to forecast without error."""
        return isinstance(self.model, Model) and self.model.has_exact_oracle


def names_generator(data: Any) -> bool:
    """Say whether a model, as it was written or validated, is a user's generator."""
    data = data.root if isinstance(data, Template) else data
    return isinstance(data, Generator) or (isinstance(data, dict) and "generator" in data)


def any_model(data: Any) -> Model | Generator:
    """Validate a model outside a sweep."""
    return Generator.model_validate(data) if names_generator(data) else fixed_model(data)


class Study(Section):
    """A study: what to simulate, evaluate and draw."""

    name: Name
    seed: Annotated[Whole, Field(ge=0)]
    replicates: Replicates
    block_size: Replicates = 500
    run: Choices[Name] | None = None
    captions: Captions = "inside"
    methods: dict[Label, Plugin] = {}
    scores: dict[Column, Score] = {}
    settings: dict[
        Label, Annotated[Setting | Template, unless_template(Setting.model_validate), Dumped]
    ]
    models: dict[Label, Annotated[Model | Generator | Template, unless_template(any_model), Dumped]]
    experiments: Annotated[dict[Name, Experiment], Field(min_length=1)]
    figures: dict[Name, Figure] = {}

    @cached_property
    def definitions(self) -> dict[str, Definition]:
        """The built-in methods, then the user's."""
        return CATALOG | {
            name: users_method(name, plugin.family, number)
            for number, (name, plugin) in enumerate(self.methods.items())
        }

    @cached_property
    def scenarios(self) -> dict[str, list[Scenario]]:
        """Each experiment's scenarios, in an order that the file's does not affect."""
        done: dict[str, Any] = {}

        def filled(section: str, name: str, schema: type[Schema], values: Point) -> Schema:
            if not isinstance(entry := getattr(self, section)[name], Template):
                return entry
            given = ", ".join(f"{key} = {values[key]}" for key in sorted(entry.names))
            if (key := f"{section}.{name}, with {given}") not in done:
                try:
                    done[key] = validate(schema, fill(entry.root, values))
                except ConfigError as error:
                    raise problem(key, str(error).lstrip(": ")) from None
            return done[key]

        def scenario(setting: str | None, model: str, values: Point) -> Scenario:
            names = {"setting": setting, "model": model} | values
            if setting is None:
                return Scenario(names, None, filled("models", model, Generator, values))
            sources = filled("settings", setting, Setting, values)
            return Scenario(names, sources, filled("models", model, Model, values))

        return {
            name: [
                scenario(setting, model, values)
                for setting, model, values in product(
                    [*sorted(experiment.settings), None],
                    sorted(experiment.models),
                    experiment.sweep(),
                )
                if (setting is None) == names_generator(self.models[model])
            ]
            for name, experiment in self.experiments.items()
        }

    @property
    def selection(self) -> list[str]:
        """The experiments and figures that the run is for."""
        return sorted(self.run or self.experiments)

    @property
    def running(self) -> list[str]:
        """The experiments that the run is for, in whole or in part."""
        names = (self.figures[n].experiment if n in self.figures else n for n in self.selection)
        return sorted(set(names))

    def replicates_of(self, experiment: Experiment) -> int:
        """Return how many replicates an experiment gets."""
        return min(self.replicates, experiment.max_replicates or self.replicates)

    def block_size_of(self, experiment: Experiment) -> int:
        """Return the most replicates that one of an experiment's jobs evaluates."""
        return min(self.block_size, experiment.block_size or self.block_size)

    @model_validator(mode="after")
    def check(self) -> Self:
        """Check references, sizes and lengths."""
        require_known("run", self.run or (), [*self.experiments, *self.figures])
        for name in self.methods:
            if keyword(name) in CATALOG:
                raise problem(f"methods.{name}", "A built-in method has this name. Rename yours.")
        for name in self.scores.keys() & BUILT_IN.keys():
            raise problem(f"scores.{name}", "A built-in score has this name. Rename yours.")
        for name, experiment in self.experiments.items():
            require_known(
                f"experiments.{name}.scores", experiment.scores, [*self.scores, *BUILT_IN]
            )
            for check in self.check_methods, self.check_size, self.check_sweep:
                check(f"experiments.{name}", experiment)
        for name, experiment in self.experiments.items():
            for scenario in self.scenarios[name]:
                self.check_scenario(f"experiments.{name}", experiment, scenario)
        for name, figure in self.figures.items():
            self.check_figure(f"figures.{name}", figure)
        taken: dict[str, str] = {}
        for section in ("experiments", "figures"):
            for name in getattr(self, section):
                path = f"{section}.{name}"
                if (other := taken.setdefault(name.lower(), path)) != path:
                    raise problem(path, f"Its files would clash with those of {other}. Rename it.")
        return self

    def check_methods(self, path: str, experiment: Experiment) -> None:
        """Refuse a method that is unknown, or cannot give the measure."""
        for number, method in enumerate(experiment.methods):
            require_known(f"{path}.methods[{number}].method", [method.method], self.definitions)
            method.settle(
                f"{path}.methods[{number}]", definition := self.definitions[method.method]
            )
            if experiment.measure != "forecast" and not definition.has_directions:
                refusal = f"{definition.label} selects no lags. Use `measure: forecast`."
                raise problem(f"{path}.methods", refusal)
            if experiment.measure not in ("forecast", "recovery") and not definition.is_sliced:
                refusal = f"{definition.label} has no lag matrices. Use `measure: recovery`."
                raise problem(f"{path}.methods", refusal)

    def check_size(self, path: str, experiment: Experiment) -> None:
        """Refuse an experiment that is too large to plan."""
        points = sum(
            m.size * prod(map(len, experiment.predictor_axes(self.definitions[m.method]).values()))
            for m in experiment.methods
        )
        if points > MAX_POINTS:
            raise problem(
                path,
                f"The grid has {points:,} points for each series; the limit is {MAX_POINTS:,}. "
                "Shorten its lists, or split the experiment.",
            )
        if (total := experiment.cell_count * points) > MAX_GRID:
            raise problem(
                path, f"The grid has {total:,} points; the limit is {MAX_GRID:,}. Split it."
            )
        blocks = ceil(self.replicates_of(experiment) / self.block_size_of(experiment))
        if (blocks := experiment.cell_count * blocks) > MAX_BLOCKS:
            raise problem(
                path,
                f"It needs {blocks:,} blocks; the limit is {MAX_BLOCKS:,}. "
                "Raise block_size, or use fewer replicates or a smaller grid.",
            )

    def check_sweep(self, path: str, experiment: Experiment) -> None:
        """Refuse a `$name` without values, and values without a `$name`."""
        needed = set()
        for section in ("settings", "models"):
            defined: Mapping[str, object] = getattr(self, section)
            require_known(f"{path}.{section}", getattr(experiment, section), defined)
            for name in getattr(experiment, section):
                names = entry.names if isinstance(entry := defined[name], Template) else set()
                for missing in sorted(names - set(experiment.vary)):
                    raise problem(
                        f"{path}.vary",
                        f"{section}.{name} uses ${missing}, which has no values here. "
                        f"Add `vary: {{{missing}: [...]}}`.",
                    )
                needed |= names
        formulas = [name for name in experiment.models if not names_generator(self.models[name])]
        if formulas and not experiment.settings:
            needs = f"This key is required, since model {formulas[0]} is a formula. Add it."
            raise problem(f"{path}.settings", needs)
        if experiment.settings and not formulas:
            raise problem(f"{path}.settings", "A generator makes its own predictors. Remove this.")
        for unused in sorted(set(experiment.vary) - needed):
            raise problem(
                f"{path}.vary.{unused}",
                f"None of the experiment's settings and models has ${unused}. Put it in one.",
            )

    def stand_in(self, experiment: Experiment, method: Method) -> ArrayMethod:
        """Return a method that needs as many rows as any of a grid, without a user's code.

        A linear baseline that lacks rows is not refused: its rows fail, and say why.
        """
        lags, family = tuple(experiment.lags), self.definitions[method.method].family
        if issubclass(family, Sliced):
            widest = Predictor(degree=max(experiment.degree), knots=max(experiment.knots))
            return family(lags, (Part(sir, max(map(max, method.slices))),), predictor=widest)
        return family(lags) if family.selects_lags else ArrayMethod(lags)

    def check_scenario(self, path: str, experiment: Experiment, scenario: Scenario) -> None:
        """Refuse a setting that lacks a source, and series that are too short."""
        names, setting, model = scenario
        size = setting.size if setting else 1  # a generator's is known only once it has run
        source = (
            max((v.source for v in model.values()), default=0) if isinstance(model, Model) else 0
        )
        if source > size:
            raise problem(
                f"models.{names['model']}",
                f"z{source} does not exist: {path} pairs this model with setting "
                f"{names['setting']!r}, whose last source is z{size}. "
                "Add a source or fix the formula.",
            )
        if experiment.measure == "lag_statistics" and (size > 1 or not setting):
            raise problem(f"{path}.settings", "lag_statistics needs settings with one source.")
        schedule = experiment.widest_schedule if experiment.measure == "forecast" else None
        for method in experiment.methods:
            label, rows = self.definitions[method.method].label, min(experiment.lengths)
            try:
                self.stand_in(experiment, method).require_length(
                    label, rows, size, schedule, experiment.test_size
                )
            except TooFewRowsError as error:
                raise problem(f"{path}.lengths", f"{rows} is too short. {error}") from None

    def check_figure(self, path: str, figure: Figure) -> None:
        """Refuse a figure that its experiment cannot supply."""
        require_known(f"{path}.experiment", [figure.experiment], self.experiments)
        experiment = self.experiments[figure.experiment]
        dimensions = [*DIMENSIONS, *experiment.vary, *experiment.options]
        for key in ("x", "group", "panels"):
            require_known(f"{path}.{key}", getattr(figure, key), dimensions)
        for key in ("where", "relative_to"):
            if isinstance(allowed := getattr(figure, key), Filter):
                for name in allowed.allowed().keys() - dimensions:
                    unknown = f"Unknown key. {suggestion(name, dimensions)}"
                    raise problem(f"{path}.{key}.{name}", unknown)
                require_known(f"{path}.{key}.setting", allowed.setting, self.settings)
                require_known(f"{path}.{key}.model", allowed.model, self.models)
                require_known(f"{path}.{key}.method", allowed.method, self.definitions)
        if figure.kind not in (None, *(kinds := KINDS[experiment.measure])):
            allows = f"`measure: {experiment.measure}` allows: {', '.join(kinds)}."
            raise problem(f"{path}.kind", allows)
        if figure.value:
            if figure.kind in ("recovery", "distance", "heatmap", "scatter"):
                raise problem(f"{path}.value", f"`kind: {figure.kind}` has its own. Use `means`.")
            values = [*VALUES.get(experiment.measure, ()), *experiment.scores]
            if figure.value in (*self.scores, *BUILT_IN) and figure.value not in values:
                raise problem(f"{path}.value", f"Add it to experiments.{figure.experiment}.scores.")
            require_known(f"{path}.value", [figure.value], values)
            if (
                figure.value != "rmse"
                and "relative_to" in figure.model_fields_set
                and figure.relative_to != "none"
            ):
                raise problem(f"{path}.relative_to", "Only RMSE can be relative. Remove this key.")
