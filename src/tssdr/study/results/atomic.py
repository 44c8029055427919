"""Writing files that an interruption cannot leave half done."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

DRAFT = ".draft-"  # the start of a name


@contextmanager
def writing_atomically(*paths: Path) -> Iterator[list[Path]]:
    """Give names to write to, so that files appear whole or not at all."""
    drafts = [path.with_name(f"{DRAFT}{os.getpid()}-{path.name}") for path in paths]
    try:
        for path in paths:
            path.parent.mkdir(parents=True, exist_ok=True)
        yield drafts
        for draft, path in zip(drafts, paths, strict=True):
            draft.replace(path)
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)
