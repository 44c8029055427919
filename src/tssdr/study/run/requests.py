"""A job's request: a small file with all that determines its outputs.

It is an input of the job, and is named by its content, so planning one configuration never touches
another's. A job leaves an *answer* beside it, which says what the outputs were made from. Outputs
with another answer are outdated by a newer request, also in a copy without `.snakemake/`.
"""

import json
import os
import time
from contextlib import suppress
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from tssdr.study.results.atomic import writing_atomically
from tssdr.study.run.hashes import Code
from tssdr.study.simulation.seeds import digest


def read_answer(path: str | Path) -> dict[str, Any]:
    """Return the `digest`, `outputs` and `caption` that a job left."""
    with suppress(OSError, ValueError):
        return json.loads(Path(path).read_text(encoding="utf-8"))
    return {"digest": None, "outputs": [], "caption": ""}


def withdraw_answer(path: Path) -> None:
    """Make a finished job run again."""
    if path.exists():
        path.write_text(json.dumps(read_answer(path) | {"digest": None}), encoding="utf-8")


@dataclass(frozen=True)
class Request:
    """What a job is asked, as JSON values."""

    folder: str  # results/<name>/requests/<rule>/<job>
    spec: dict[str, Any]
    code: Code
    outputs: list[str]
    reads: dict[str, str] = field(default_factory=dict)  # the digest in each answer that it needs
    caption: str = ""

    @cached_property
    def digest(self) -> str:
        """A hash of all that determines the outputs."""
        return digest([self.spec, self.code.hash, self.outputs])

    @property
    def answer(self) -> str:
        """The path of its answer."""
        return f"{self.folder}.done"

    @property
    def is_answered(self) -> bool:
        """Whether the outputs were made from this very request."""
        return read_answer(self.answer)["digest"] == self.digest

    def written(self) -> str:
        """Write the file, later than any output that does not answer it, and return its path."""
        text = json.dumps([getattr(self, each.name) for each in fields(self)])
        path = Path(self.folder, f"{digest(text)}.json")
        outdated = [] if self.is_answered else [f for f in map(Path, self.outputs) if f.exists()]
        if outdated or not path.exists():
            with writing_atomically(path) as (draft,):
                # Snakemake ignores a newer input whose content it knows, as it would after --touch.
                draft.write_text(f"{text}\n{time.time()}", encoding="utf-8")
        latest = max((file.stat().st_mtime for file in outdated), default=0)
        if latest >= path.stat().st_mtime:  # from a clock that is ahead; the job sets this back
            os.utime(path, (latest + 1, latest + 1))
        return path.as_posix()

    def mark_answered(self) -> None:
        """Note what the outputs were made from."""
        answer = {"digest": self.digest, "outputs": self.outputs, "caption": self.caption}
        Path(self.answer).write_text(json.dumps(answer), encoding="utf-8")


def take_request(path: Path) -> Request:
    """Read a job's request, and drop those that it replaces."""
    folder, spec, code, *rest = json.loads(path.read_text(encoding="utf-8").partition("\n")[0])
    if path.stat().st_mtime > time.time():
        os.utime(path)
    for other in set(path.parent.glob("*.json")) - {path}:
        other.unlink(missing_ok=True)
    return Request(folder, spec, Code(*code), *rest)
