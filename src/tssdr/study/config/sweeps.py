"""Settings and models with `$name` in them, and the values that `vary` fills in."""

import re
from collections.abc import Mapping
from math import isfinite
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, RootModel

from tssdr.study.config.dimensions import TAKEN
from tssdr.study.config.fields import Choices, as_number, whole_if_possible

PLACEHOLDER = re.compile(r"\$(?:\{(\w+)\}|(\w+))")


def column_name(name: str) -> str:
    """Accept a name that can head a column of its own."""
    if not re.fullmatch(r"[A-Za-z_]\w{0,63}", name, re.ASCII):
        raise ValueError(f"Use letters, digits and _, starting with a letter, not {name[:70]!r}.")
    if name in TAKEN:
        raise ValueError(f"Results already have a column {name!r}. Choose another name.")
    return name


def as_value(value: Any) -> Any:
    """Read one value of a sweep: a number, even if written as text, or a word."""
    if isinstance(value, str) and re.fullmatch(r"[-+.\de, ]*\d[-+.\de, ]*", value.lower()):
        value = float(as_number(value))
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("Give numbers or words. To vary a list, put a $name inside it.")
    if isinstance(value, float) and not isfinite(value):
        raise ValueError("Give finite numbers.")
    return value


def of_one_kind(values: list[Any]) -> list[Any]:
    """Return values that fit in one column: sorted numbers, or else words as they were listed."""
    if any(isinstance(value, str) for value in values):
        return list(dict.fromkeys(map(str, values)))
    return whole_if_possible(sorted(set(values)))


Column = Annotated[str, AfterValidator(column_name)]
Values = Annotated[Choices[Annotated[Any, BeforeValidator(as_value)]], AfterValidator(of_one_kind)]


def placeholders(data: Any) -> set[str]:
    """Return the names that stand anywhere in some YAML."""
    if isinstance(data, str):
        return {braced or bare for braced, bare in PLACEHOLDER.findall(data)}
    below = data.values() if isinstance(data, dict) else data if isinstance(data, list) else ()
    return set().union(*map(placeholders, below))


def fill(data: Any, values: Mapping[str, Any]) -> Any:
    """Put in the values. Within a formula, a negative number gets brackets: $b^2 stays a square."""
    if isinstance(data, dict):
        return {key: fill(value, values) for key, value in data.items()}
    if isinstance(data, list):
        return [fill(value, values) for value in data]
    if not isinstance(data, str):
        return data
    if whole := re.fullmatch(rf"(-?){PLACEHOLDER.pattern}", data.strip()):
        value = values[whole[2] or whole[3]]
        if not (whole[1] and isinstance(value, str)):
            return -value if whole[1] else value

    def text(found: re.Match[str]) -> str:
        value = values[found[1] or found[2]]
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        return str(value) if re.fullmatch(r"[\w.]+", str(value)) else f"({value})"

    return PLACEHOLDER.sub(text, data)


class Template(RootModel[Any]):
    """A setting or model as it was written, to be validated once it is filled in."""

    @property
    def names(self) -> set[str]:
        """The names that it needs."""
        return placeholders(self.root)
