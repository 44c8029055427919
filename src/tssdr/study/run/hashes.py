"""Hashes of values and of code, by which the workflow tells current results from stale ones."""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from tssdr.study.run.folders import PACKAGE
from tssdr.study.simulation.cell import Recipe
from tssdr.study.simulation.seeds import canonical

SIMULATION = "tssdr.study.simulation"
WORDS_ONLY = ("tssdr.errors",)


def digest(value: object) -> str:
    """Return a short hash of JSON values."""
    return hashlib.sha256(canonical(value).encode()).hexdigest()[:16]


def substance(node: Any) -> Any:
    """Return a syntax tree without docstrings, in a form that every Python version shares."""
    if isinstance(node, list):
        return [substance(item) for item in node if not is_docstring(item)]
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = {name: substance(value) for name, value in ast.iter_fields(node)}
    return [type(node).__name__, {k: v for k, v in fields.items() if v not in ([], "None")}]


def is_docstring(node: Any) -> bool:
    """Say whether a statement is a bare constant."""
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def read_code(source: bytes, package: str) -> tuple[str, list[str]]:
    """Return the hash of a file's substance, and every module that it might import."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return hashlib.sha256(source).hexdigest(), []
    imported = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parent = package.rsplit(".", node.level - 1)[0] if node.level else ""
            base = ".".join(filter(None, [parent, node.module]))
            imported += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return digest(substance(tree)), imported


def files_of(module: str, root: Path) -> Iterator[Path]:
    """Yield a module's file below `root`. A user's package can hold code in its __init__ too."""
    path = root.joinpath(*module.split("."))
    candidates = [path.with_name(f"{path.name}.py")]
    if root != PACKAGE.parent:
        candidates.append(path / "__init__.py")
    return filter(Path.is_file, candidates)


def closure(modules: Iterable[str], root: Path, prefix: str = "") -> dict[str, str]:
    """Return the hash of these modules below `root`, and of all that they import from there."""
    found: dict[str, str] = {}
    pending, seen = list(modules), set(WORDS_ONLY)
    while pending:
        if (module := pending.pop()) in seen or not module or not module.startswith(prefix):
            continue
        seen.add(module)
        pending.append(module.rpartition(".")[0])
        for file in files_of(module, root):
            package = module if file.stem == "__init__" else module.rpartition(".")[0]
            found[module], imported = read_code(file.read_bytes(), package)
            pending += imported
    return found


def installed_version(package: str) -> list[str]:
    """Return the version of whatever provides an importable package."""
    return [metadata.version(name) for name in distributions().get(package, ())]


distributions = cache(metadata.packages_distributions)


def current_digest(module: str) -> str:
    """Return the hash of a module with its imports, as they are on disk now.

    A library's code counts by its version, unless it is not installed as one.
    """
    if (top := module.partition(".")[0]) == "tssdr":
        return digest(closure([module], PACKAGE.parent, "tssdr."))
    if local := closure([module], Path.cwd()):
        return digest(local)
    roots = [Path(entry) for entry in sys.path if entry and not entry.endswith("-packages")]
    return digest(
        [installed_version(top), *filter(None, (closure([module], r, top) for r in roots))]
    )


code_digest = cache(current_digest)


def modules_of(recipe: Recipe) -> list[str]:
    """Return the modules that evaluate a recipe."""
    modules = [f"{SIMULATION}.evaluate", f"{SIMULATION}.{recipe['route']}"]
    modules += [path.partition(":")[0] for path, *_ in recipe.get("parts", ())]
    if "plugin" in recipe:
        modules.append(recipe["plugin"].rpartition(".")[0])
    return sorted(set(modules))


def code_of(recipe: Recipe) -> str:
    """Return the hash of the code that evaluates a recipe."""
    return digest(list(map(code_digest, modules_of(recipe))))


def key_of(recipe: Recipe) -> str:
    """Return the hash under which a recipe's results are kept."""
    return digest([recipe, code_of(recipe)])
