"""From pydantic's errors to a few lines that name the key."""

import re
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from tssdr.errors import ConfigError

MAX_MESSAGES = 5
PLAIN_WORDS = {
    "missing": "This key is required. Add it.",
    "dict_type": "Write a mapping of names to definitions here.",
    "too_short": "Give at least one value.",
}
Schema = TypeVar("Schema", bound=BaseModel)


def describe(error: ErrorDetails) -> str:
    """Return `path.to.key: what is wrong`."""
    steps = [*error["loc"], *filter(None, [error.get("ctx", {}).get("key")])]
    path = "".join(f"[{s}]" if isinstance(s, int) else f".{s}" for s in steps if s != "[key]")
    path = re.sub(r"(slices\[\d+\])\[0\]", r"\1", path)  # a single H is held as a list of one
    message = PLAIN_WORDS.get(error["type"], error["msg"].removeprefix("Value error, "))
    if message.startswith("Input should"):
        message = f"{repr(error['input'])[:60]}{message.removeprefix('Input')}."
    return f"{path.lstrip('.')}: {message}"


def validate(schema: type[Schema], data: Any) -> Schema:
    """Validate against a schema."""
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        lines = list(dict.fromkeys(map(describe, error.errors())))
        more = [f"... and {len(lines) - MAX_MESSAGES} more."] if len(lines) > MAX_MESSAGES else []
        raise ConfigError("\n".join(lines[:MAX_MESSAGES] + more)) from None
