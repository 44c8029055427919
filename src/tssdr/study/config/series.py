"""The schema of what is simulated: settings, their sources, and models."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from tssdr.study.config.fields import Choices, Number, Section, Several, Whole, choice, problem
from tssdr.study.simulation.formula import Value, compute, parse, show, values_in
from tssdr.study.simulation.sources import persistence
from tssdr.study.structure import oracle_terms, recovery_rule

MAX_SOURCES = 200
MAX_ORDER = 400
NotNegative = Annotated[Number, Field(ge=0)]


class Source(Section):
    """An ARMA series, whose innovations may be GARCH. With no keys it is Gaussian white noise."""

    ar: Annotated[Several[Number], Field(max_length=MAX_ORDER)] = []
    ma: Several[Number] = []
    alpha: Several[NotNegative] = []
    beta: Several[NotNegative] = []
    innovations: Annotated[str, choice(["normal", "t", "uniform"])] = "normal"
    df: Annotated[Number, Field(gt=0)] | None = None
    count: Whole = Field(1, ge=1, le=MAX_SOURCES)

    @model_validator(mode="after")
    def check(self) -> Self:
        """Refuse a process that is not stationary, or not fully stated."""
        if persistence(self.ar) > 1 - 1e-7:
            raise problem(
                "ar",
                f"{self.ar} is not stationary: the AR polynomial has a root on or inside the unit "
                "circle. For AR(1), stay between -1 and 1.",
            )
        if (total := sum(self.alpha) + sum(self.beta)) > 1 - 1e-9:
            raise problem(
                "alpha", f"Not stationary: alpha and beta sum to {total:g}. Stay below 1."
            )
        if self.beta and not self.alpha:
            raise problem("alpha", "A GARCH source needs alpha as well as beta.")
        if (self.innovations == "t") != (self.df is not None):
            raise problem("df", "`innovations: t` and `df` go together. Give both or neither.")
        if self.alpha and self.df is not None and self.df <= 2:
            raise problem("df", "GARCH needs innovations with a variance. Use df above 2.")
        return self


class Setting(Section):
    """Independent sources z1, z2, ..., and the matrix that mixes them into the predictors."""

    sources: Annotated[Several[Source], Field(min_length=1)]
    mixing: list[list[Number]] | None = None

    def each_source(self) -> list[dict[str, Any]]:
        """Return one entry for each series."""
        return [s.model_dump(exclude={"count"}) for s in self.sources for _ in range(s.count)]

    @property
    def size(self) -> int:
        """The number of series."""
        return sum(source.count for source in self.sources)

    @model_validator(mode="after")
    def check(self) -> Self:
        """Refuse too many sources, and a mixing matrix that loses one."""
        size = self.size
        if size > MAX_SOURCES:
            raise problem("sources", f"{size} sources are too many. The limit is {MAX_SOURCES}.")
        if self.mixing is not None:
            if [len(row) for row in self.mixing] != [size] * size:
                raise problem(
                    "mixing", f"Give {size} rows of {size} numbers, as there are {size} sources."
                )
            if np.linalg.matrix_rank(self.mixing) < size:
                raise problem("mixing", "The matrix is singular. Make its rows independent.")
        return self


def checked_formula(formula: str) -> str:
    """Return a formula's canonical text, if it is defined for values that every source takes."""
    tree = parse(formula)
    values = values_in(tree)
    history, width = max(v.lag for v in values), max(v.source for v in values)
    if width > MAX_SOURCES:
        raise ValueError(f"z{width} does not exist: a setting has at most {MAX_SOURCES} sources.")
    probe = np.random.default_rng(0).uniform(-1.5, 1.5, (history + 200, width))
    if not np.isfinite(compute(tree, probe, history)).all():
        raise ValueError(
            "The formula is undefined or infinite for ordinary values. Sources can be negative: "
            "use abs() inside log, sqrt and fractional powers."
        )
    return show(tree)


Formula = Annotated[str, AfterValidator(checked_formula)]
Lag = Annotated[Whole, Field(ge=1)]


class Model(Section):
    """A response: a formula plus Gaussian noise."""

    formula: Formula
    noise: NotNegative = 1.0
    oracle: Choices[Formula] = []
    recovery: Annotated[Several[Choices[Lag]], Field(min_length=1)] = []

    @model_validator(mode="wrap")
    @classmethod
    def accept_bare_formula(cls, data: Any, handler: Any) -> "Model":
        """Read a string as the formula, and derive what the model does not override."""
        model = handler(data if isinstance(data, dict | cls) else {"formula": data})
        model.oracle = model.oracle or oracle_terms(model.formula)
        model.recovery = model.recovery or recovery_rule(model.formula)
        return model

    def values(self) -> set[Value]:
        """Return the lagged sources that the response and the oracle use."""
        return set().union(*(values_in(parse(text)) for text in (self.formula, *self.oracle)))
