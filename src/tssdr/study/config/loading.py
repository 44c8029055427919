"""From YAML files and overrides to a validated study, or to an error of a few lines."""

import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails
from ruamel.yaml import YAML, MappingNode, SequenceNode, YAMLError

from tssdr.errors import ConfigError
from tssdr.study.config.study import Study

MAX_BYTES = 1_000_000
MAX_NODES = 200_000  # with aliases written out
MAX_MESSAGES = 5
PLAIN_WORDS = {
    "missing": "This key is required. Add it.",
    "model_type": "Write a mapping of keys to values here.",
    "dict_type": "Write a mapping of names to definitions here.",
    "too_short": "Give at least one value.",
}
Schema = TypeVar("Schema", bound=BaseModel)


def check_nodes(root: Any, file: Path) -> None:
    """Refuse duplicate keys, with their path, and aliases that expand without bound."""
    pending = [("", root)]
    for _ in range(MAX_NODES):
        if not pending:
            return
        path, node = pending.pop()
        if isinstance(node, SequenceNode):
            pending += [(f"{path[:200]}[{i}]", item) for i, item in enumerate(node.value)]
        elif isinstance(node, MappingNode):
            lines: dict[str, int] = {}
            for key, value in node.value:
                below, line = f"{path[:200]}.{key.value}".lstrip("."), key.start_mark.line + 1
                if below in lines:
                    raise ConfigError(
                        f"{below}: Duplicate key in {file}, lines {lines[below]} and {line}. "
                        "Keep one."
                    )
                lines[below] = line
                pending.append((below, value))
        if len(pending) > MAX_NODES:
            break
    raise ConfigError(f"{file} expands to over {MAX_NODES:,} values. Shorten it.")


def read_yaml(file: Path) -> dict[str, Any]:
    """Read YAML 1.2, in which 1e-6 is a number and `no` is a word."""
    try:
        if file.stat().st_size > MAX_BYTES:
            raise ConfigError(f"{file} is over {MAX_BYTES:,} bytes. Is it a configuration?")
        content = file.read_bytes()
        with warnings.catch_warnings(action="ignore"):
            check_nodes(YAML(typ="safe", pure=True).compose(content), file)
            data = YAML(typ="safe", pure=True).load(content)
    except OSError as error:
        raise ConfigError(f"Cannot read {file}: {error.strerror}.") from None
    except (YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        raise ConfigError(
            f"{file}{f', line {mark.line + 1}' if mark else ''} is not valid YAML: "
            f"{getattr(error, 'problem', error)}. Save it as UTF-8, indent with spaces, and quote "
            "a formula that stands inside [] or {}."
        ) from None
    if not isinstance(data, dict | None):
        raise ConfigError(f"{file} must hold keys and values, such as `replicates: 100`.")
    return data or {}


def merge(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    """Merge mappings key by key. Anything else replaces, and null removes a key that was set."""
    merged = dict(base)
    for key, value in overlay.items():
        if isinstance(value, Mapping) and isinstance(merged.get(key), Mapping):
            merged[key] = merge(merged[key], value)
        elif value is None and key in merged:
            del merged[key]
        else:
            merged[key] = value
    return merged


def describe(error: ErrorDetails) -> str:
    """Return `path.to.key: what is wrong`."""
    steps = [*error["loc"], *filter(None, [error.get("ctx", {}).get("key")])]
    path = "".join(f"[{s}]" if isinstance(s, int) else f".{s}" for s in steps if s != "[key]")
    path = re.sub(r"(slices\[\d+\])\[0\]", r"\1", path)  # a single H is held as a list of one
    message = PLAIN_WORDS.get(error["type"], error["msg"].removeprefix("Value error, "))
    if message.startswith("Input should"):
        message = f"{repr(error['input'])[:60]}{message.removeprefix('Input')}."
    return f"{path.lstrip('.')}: {message}"


def validate(schema: type[Schema], data: Mapping[str, Any]) -> Schema:
    """Validate against a schema."""
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        lines = list(dict.fromkeys(map(describe, error.errors())))
        more = [f"... and {len(lines) - MAX_MESSAGES} more."] if len(lines) > MAX_MESSAGES else []
        raise ConfigError("\n".join(lines[:MAX_MESSAGES] + more)) from None


def load_study(
    base: Path, files: Sequence[Path] = (), overrides: Mapping[str, Any] | None = None
) -> Study:
    """Lay files, then overrides, over the base configuration.

    Unless they say otherwise, files give the run their name and run the experiments they mention.
    """
    data, named, mentioned = read_yaml(base), False, []
    for file in files:
        if file.resolve() == base.resolve():
            continue
        overlay = read_yaml(file)
        if "name" not in overlay and not named:
            data["name"] = re.sub(r"[^A-Za-z0-9_-]+", "_", file.stem).strip("_-")
        named |= "name" in overlay
        if isinstance(experiments := overlay.get("experiments"), dict) and "run" not in overlay:
            mentioned += [name for name, value in experiments.items() if value is not None]
            data["run"] = mentioned or data.get("run")
        data = merge(data, overlay)
    return validate(Study, merge(data, overrides or {}))
