"""A job's request: a small file with all that determines its outputs.

It is an input of the job, and is written again only while the outputs do not answer it. So
Snakemake sees from file times alone what is outdated, also in a copy without `.snakemake/`.
"""

import json
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from tssdr.study.results.drafts import drafting
from tssdr.study.run.hashes import Code
from tssdr.study.simulation.seeds import digest


def answer_to(request: Path) -> dict[str, Any]:
    """Return the `digest`, `outputs` and `caption` that a request's last job left beside it."""
    with suppress(OSError, ValueError):
        return json.loads(request.with_suffix(".done").read_text(encoding="utf-8"))
    return {"digest": None, "outputs": [], "caption": ""}


def first_line(path: Path) -> str:
    """Return the part of a request's file that holds the request."""
    return path.read_text(encoding="utf-8").partition("\n")[0]


class Request(NamedTuple):
    """What a job is asked, as JSON values."""

    path: str
    spec: dict[str, Any]
    code: Code
    outputs: list[str]
    reads: dict[str, str] = {}  # the requests behind its inputs, with their digests
    caption: str = ""

    @property
    def digest(self) -> str:
        """A hash of all that determines the outputs."""
        return digest([self.spec, self.code.hash, self.outputs])

    @property
    def is_answered(self) -> bool:
        """Whether the outputs were made from this very request."""
        return answer_to(Path(self.path))["digest"] == self.digest

    def written(self) -> str:
        """Bring the file up to date, and return its path."""
        path, text = Path(self.path), json.dumps(self)
        outdated = [] if self.is_answered else [f for f in map(Path, self.outputs) if f.exists()]
        for file in outdated:
            if file.stat().st_mtime > time.time():  # from a clock that is ahead; it would stay
                os.utime(file, (time.time() - 2,) * 2)
        if outdated or not path.exists() or first_line(path) != text:
            # Snakemake ignores a newer input whose content it knows, as it would after --touch.
            stamp = f"outdated at {time.time()}" if outdated else ""
            with drafting(path) as (draft,):
                draft.write_text(f"{text}\n{stamp}", encoding="utf-8")
        return self.path

    def mark_answered(self) -> None:
        """Note what the outputs were made from."""
        answer = {"digest": self.digest, "outputs": self.outputs, "caption": self.caption}
        Path(self.path).with_suffix(".done").write_text(json.dumps(answer), encoding="utf-8")


def read_request(path: Path) -> Request:
    """Read a request's file."""
    request = Request(*json.loads(first_line(path)))
    return request._replace(code=Code(*request.code))
