"""What each summary and figure was made from, kept beside it so that it survives a copy."""

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from tssdr.study.run.hashes import digest


class Job(NamedTuple):
    """A job, as JSON values. Its name starts with its stage."""

    name: str
    inputs: list[str]
    outputs: list[str]
    spec: dict[str, Any]
    code: dict[str, str]  # the hash of each module that it runs, as planned
    basis: list[str]  # what its outputs cannot be made again without

    @property
    def stage(self) -> str:
        """Its rule, and its function in stages.py."""
        return self.name.partition("/")[0]

    @property
    def digest(self) -> str:
        """A hash of all that determines its outputs."""
        return digest([self.outputs, self.spec, self.code])


def content_hash(path: str) -> str | None:
    """Return the hash of a file, if there is one."""
    with suppress(OSError), Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return None


class Receipts:
    """The receipts of one run's folder."""

    def __init__(self, results: str) -> None:
        self.folder = Path(results, "receipts")

    def path(self, name: str) -> Path:
        """Return a job's receipt."""
        return self.folder / f"{name}.json"

    def names(self) -> list[str]:
        """Return the jobs that have one."""
        found = (path.relative_to(self.folder) for path in self.folder.rglob("*.json"))
        return sorted(path.with_suffix("").as_posix() for path in found)

    def write(self, job: Job) -> None:
        """Note that a job has made its outputs."""
        files = {file: content_hash(file) for file in job.outputs}
        self.path(job.name).parent.mkdir(parents=True, exist_ok=True)
        receipt = {"digest": job.digest, "basis": job.basis, "files": files}
        self.path(job.name).write_text(json.dumps(receipt), encoding="utf-8")

    def read(self, name: str) -> dict[str, Any]:
        """Return a receipt, or a blank one."""
        with suppress(OSError, ValueError):
            return json.loads(self.path(name).read_text(encoding="utf-8"))
        return {"digest": None, "basis": [], "files": {}}

    def vouches_for(self, name: str, files: Iterable[str]) -> bool:
        """Say whether files are still as a job wrote them."""
        written = self.read(name)["files"]
        return all(written.get(file, "") == content_hash(file) for file in files)

    def is_current(self, job: Job) -> bool:
        """Say whether a job's outputs are what it would write now."""
        return self.read(job.name)["digest"] == job.digest and self.vouches_for(
            job.name, job.outputs
        )
