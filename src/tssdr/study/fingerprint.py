"""Hashes of values and of code, by which the workflow tells current results from stale ones."""

import ast
import hashlib
from functools import cache
from pathlib import Path

from tssdr.study.simulation.seeds import canonical

PACKAGE = Path(__file__).parents[1]

# What each stage's output depends on, besides its input.
SOURCES = ("study/simulation/sources.py", "study/simulation/seeds.py")
NUMERICAL = ("methods/*.py", "forecast/*.py", "study/simulation/*.py")
SUMMARIES = ("study/results.py", "study/summaries.py")
FIGURES = (*SUMMARIES, "plots/*.py", "study/drawing.py", "study/arrangement.py", "study/labels.py")
TABLES = (*SUMMARIES, "study/tables.py", "study/labels.py")
CLAIMS = (*SUMMARIES, "study/claims/*.py", "study/labels.py", "study/arrangement.py")


def digest(value: object) -> str:
    """Return a short hash of JSON values."""
    return hashlib.sha256(canonical(value).encode()).hexdigest()[:16]


@cache
def substance(file: Path) -> str:
    """Return a file without what cannot change a result: comments, docstrings and layout."""
    text = file.read_text(encoding="utf-8")
    if file.suffix != ".py":
        return text
    tree = ast.parse(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            node.body = node.body[1:]
    return ast.unparse(tree)


@cache
def code_digest(patterns: tuple[str, ...]) -> str:
    """Return the hash of the package's files that match."""
    return digest(
        [substance(file) for pattern in patterns for file in sorted(PACKAGE.glob(pattern))]
    )
