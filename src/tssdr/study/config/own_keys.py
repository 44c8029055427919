"""Telling our keys of a configuration from those that are meant for a user's own rules."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from pathlib import Path

from tssdr.methods.custom.calls import NEAR_MISS
from tssdr.study.config.experiments import Experiment
from tssdr.study.config.study import Study


def is_ours(key: object) -> bool:
    """Say whether a key is one of ours, or so near to one that it is refused as a typo."""
    return bool(get_close_matches(str(key), Study.model_fields, 1, NEAR_MISS))


def hint_for(key: str) -> str:
    """Return what may have been meant by a key that is not ours."""
    if key in Experiment.model_fields:
        return "It belongs in an entry under `experiments:`."
    if nearest := get_close_matches(key.lower(), Study.model_fields, 1):
        return f"Did you mean {nearest[0]!r}?"
    return "If it is for a rule of your own, all is well."


def doubtful_keys(keys: Iterable[object], snakefile: Path) -> Iterator[str]:
    """Warn of each key that tssdr ignores, unless the Snakefile names it, and so uses it."""
    rules = snakefile.read_text(encoding="utf-8", errors="replace") if snakefile.is_file() else ""
    for key in map(str, keys):
        # As in config["key"], config.get('key'), or {config[key]} in a shell command.
        if not re.search(rf"""["'\[]{re.escape(key)}["'\]]""", rules):
            hint = hint_for(key)
            yield f"tssdr ignores the key {key!r}, and the Snakefile does not name it. {hint}"
