"""The schema of methods: a user's own, and any method's grid in an experiment."""

import json
import re
from itertools import product
from math import prod
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from tssdr.families.catalog import CATALOG, Definition
from tssdr.families.interface import ArrayMethod
from tssdr.families.regressor import Regressor
from tssdr.families.sliced import Sliced
from tssdr.study.config.fields import (
    Choices,
    Number,
    Section,
    Several,
    Whole,
    as_list,
    keyword,
    problem,
    whole_if_possible,
)
from tssdr.study.config.sweeps import Column
from tssdr.study.simulation.cell import Point, Recipe

Slices = Annotated[Whole, Field(ge=2, le=10_000)]


def import_path(path: str) -> str:
    """Accept `module.name`."""
    if not re.fullmatch(r"[^\W\d]\w*(\.[^\W\d]\w*)+", path) or ".py." in f"{path}.":
        raise ValueError(
            f"{path[:80]!r} is not an import path. For `def mine` in my_methods.py, "
            "write my_methods.mine."
        )
    return path


def as_options(value: Any) -> Any:
    """Read an option's values. A range of whole numbers gives integers, as counts must be."""
    values = as_list(value)
    try:
        json.dumps(values, allow_nan=False)
    except (TypeError, ValueError):
        raise ValueError(
            "Give finite numbers, text, true, false, null, or lists of them."
        ) from None
    is_range = isinstance(value, dict) and values != [value]
    return whole_if_possible(values) if is_range else values


ImportPath = Annotated[str, AfterValidator(import_path)]
MethodName = Annotated[
    str, AfterValidator(lambda name: keyword(name) if keyword(name) in CATALOG else name)
]
Options = dict[Column, Annotated[Choices[Any], BeforeValidator(as_options)]]


class Plugin(Section):
    """A user's method: where its code is, and the options that it has in every experiment."""

    lag_matrix: ImportPath | None = None
    regressor: ImportPath | None = None
    options: dict[str, Any] = {}
    depends: Several[str] = []

    @model_validator(mode="after")
    def check(self) -> Self:
        """Require exactly one kind, and options that can be recorded."""
        if (self.lag_matrix is None) == (self.regressor is None):
            raise ValueError("Give either `lag_matrix` or `regressor`.")
        as_options([self.options])
        return self

    @property
    def path(self) -> str:
        """The import path."""
        return self.lag_matrix or self.regressor or ""

    @property
    def family(self) -> type[ArrayMethod]:
        """The family that it joins."""
        return Sliced if self.lag_matrix else Regressor

    def recipe(self, options: dict[str, Any]) -> Recipe:
        """Return its part of a grid point's recipe."""
        return Recipe(plugin=self.path, options=self.options | options, depends=self.depends)


class Method(Section):
    """A method and its grid. Each entry of `slices` is [H], or [TSIR's H, TSAVE's H] for TSSH."""

    method: MethodName
    slices: Choices[Several[Slices]] = []
    weight: Choices[Annotated[Number, Field(ge=0, le=1)]] | None = None
    squared: Choices[bool] = [False]
    options: Options = {}

    @model_validator(mode="wrap")
    @classmethod
    def accept_bare_name(cls, data: Any, handler: Any) -> "Method":
        """Read a string as the method's name."""
        return handler(data if isinstance(data, dict | cls) else {"method": data})

    def settle(self, path: str, definition: Definition) -> None:
        """Fill in the method's defaults, and refuse an option that it does not have."""
        weighted = [known.label for known in CATALOG.values() if known.weight is not None]
        refusals = {
            "slices": self.slices and not definition.is_sliced and "This method has no slices.",
            "weight": self.weight
            and definition.weight is None
            and f"Only {weighted[0]} has a weight{''.join(f', and {w}' for w in weighted[1:])}.",
            "squared": any(self.squared)
            and definition.family is not Sliced
            and "This method has no L to square.",
            "options": self.options
            and self.method in CATALOG
            and "Only your own methods have `options`.",
        }
        for key, refusal in refusals.items():
            if refusal:
                raise problem(f"{path}.{key}", f"{refusal} Remove the key.")
        if definition.weight is not None:
            self.weight = self.weight or [definition.weight]
        self.slices = self.slices or [list(definition.slices)]
        sizes, wanted = {len(entry) for entry in self.slices}, len(definition.slices)
        if wanted == 2 and sizes == {1} and len(self.slices) <= 2:
            self.slices = [self.slices[0] + self.slices[-1]]
        elif sizes != {wanted}:
            raise problem(
                f"{path}.slices",
                f"{definition.label} takes a pair such as [10, 2], or a list of pairs."
                if wanted == 2
                else "Only TSSH takes pairs. Give a number or a list of numbers.",
            )

    def _axes(self) -> list[list[Any]]:
        return [self.slices, self.weight or [None], self.squared, *self.options.values()]

    @property
    def size(self) -> int:
        """The number of its points, counted without listing them."""
        return prod(map(len, self._axes()))

    def points(self) -> list[tuple[Point, dict[str, Any]]]:
        """Return the method's grid, each point with its options."""
        return [
            (
                {
                    "method": self.method,
                    "slices": slices[0] if slices else None,
                    "save_slices": slices[1] if len(slices) > 1 else None,
                    "weight": weight,
                    "squared": squared if slices else None,
                },
                dict(zip(self.options, options, strict=True)),
            )
            for slices, weight, squared, *options in product(*self._axes())
        ]
