"""The code behind a result: its files with their hashes, and the libraries it imports."""

import ast
import hashlib
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata, util
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any, NamedTuple

from tssdr.methods.custom.calls import load
from tssdr.study.run.folders import PACKAGE
from tssdr.study.simulation.cell import own_code_in
from tssdr.study.simulation.seeds import digest

distributions = cache(metadata.packages_distributions)


class Code(NamedTuple):
    """`hash` does not depend on where the files are. Our own paths start with `tssdr/`."""

    hash: str
    files: dict[str, str]
    versions: dict[str, str]


def joined(codes: Iterable[Code]) -> Code:
    """Return the code of several parts together."""
    by_hash = {code.hash: code for code in codes}
    files = {path: value for code in by_hash.values() for path, value in code.files.items()}
    versions = {name: value for code in by_hash.values() for name, value in code.versions.items()}
    return Code(digest(sorted(by_hash)), files, versions)


@cache
def parsed(source: bytes) -> tuple[str, list[ast.Import | ast.ImportFrom]]:
    """Return the hash of Python code, and its imports at any depth.

    Comments, docstrings and the empty fields that a newer Python adds do not affect the hash.
    """
    try:
        nodes: list[Any] = [ast.parse(source)]
    except (SyntaxError, ValueError):
        return hashlib.sha256(source).hexdigest(), []
    words = []
    for node in nodes:  # which grows, level by level
        if isinstance(node, ast.AST):
            fields = [name for name in node._fields if getattr(node, name) not in (None, [])]
            words.append(f"{type(node).__name__}{fields}")
            nodes += [getattr(node, name) for name in fields]
        elif isinstance(node, list):
            kept = [n for n in node if not (type(n) is ast.Expr and type(n.value) is ast.Constant)]
            words.append(f"list{len(kept)}")
            nodes += kept
        else:
            words.append(ascii(node))
    return digest(words), [node for node in nodes if type(node) in (ast.Import, ast.ImportFrom)]


def file_hash(path: Path) -> str:
    """Return the hash of any file."""
    if path.suffix == ".py":
        return parsed(path.read_bytes())[0]
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def imports_of(source: bytes, package: str) -> list[str]:
    """Return every module that some code might import."""
    names = []
    for node in parsed(source)[1]:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        else:
            parent = package.rsplit(".", node.level - 1)[0] if node.level else ""
            base = ".".join(filter(None, [parent, node.module]))
            names += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return names


def spec_of(module: str) -> ModuleSpec | None:
    """Find a module as `import` would, without running it or its packages."""
    parent, _, name = module.rpartition(".")
    if not parent:
        # A user's file counts even if a library's module of that name was imported first.
        if name != "tssdr" and (first := PathFinder.find_spec(name)) and first.has_location:
            return first
        try:
            return util.find_spec(name)
        except ValueError:
            return None
    folders = getattr(spec_of(parent), "submodule_search_locations", None)
    return PathFinder.find_spec(name, list(folders)) if folders else None


def is_library(path: Path) -> bool:
    """Say whether a file came with Python, or was installed."""
    installed = any(part in ("site-packages", "dist-packages") for part in path.parts)
    return installed or path.is_relative_to(Path(ast.__file__).parent)


def is_standard(module: str) -> bool:
    """Say whether a module is Python's own, and no user's file of the same name."""
    if module not in sys.stdlib_module_names:
        return False
    spec = spec_of(module)
    return not (spec and spec.has_location) or is_library(Path(str(spec.origin)))


def versions_of(package: str) -> dict[str, str]:
    """Return the versions of what provides an installed package; none if it has to be read.

    One that was installed from a folder or from git can change without a new version.
    """
    spec = spec_of(package)
    places = [spec.origin, *(spec.submodule_search_locations or ())] if spec else []
    if not any(place and is_library(Path(place)) for place in places):
        return {}
    versions = {}
    for found in map(metadata.distribution, distributions().get(package, ())):
        versions[found.name] = found.version
        if found.read_text("direct_url.json"):
            sources = (file for file in found.files or () if file.suffix == ".py")
            versions[found.name] += " " + digest(sorted(f.hash.value for f in sources if f.hash))
    return versions


def reached_from(module: str) -> Code:
    """Follow a module's imports. From our own code, only those within tssdr count."""
    hashes, files = {}, {}
    versions: dict[str, str] = {}
    pending, seen = [module], set()
    while pending:
        name = pending.pop()
        top, is_ours = name.partition(".")[0], name.partition(".")[0] == "tssdr"
        if name in seen or not top or is_standard(top):
            continue
        seen.add(name)
        if not is_ours:
            pending.append(name.rpartition(".")[0])  # a user's package may hold code itself
            if installed := versions_of(top):
                versions |= installed
                continue
        if not ((spec := spec_of(name)) and spec.has_location):
            continue
        path = Path(str(spec.origin)).resolve()
        place = path.relative_to(PACKAGE.parent) if is_ours else path
        hashes[name] = files[str(place)] = file_hash(path)
        if path.suffix == ".py":
            is_package = spec.submodule_search_locations is not None
            found = imports_of(path.read_bytes(), name if is_package else name.rpartition(".")[0])
            pending += [n for n in found if not is_ours or n.startswith("tssdr")]
    return Code(digest([hashes, versions]), files, versions)


@cache
def our_code(*modules: str) -> Code:
    """Return the code of some of our modules."""
    return reached_from(modules[0]) if len(modules) == 1 else joined(map(our_code, modules))


@cache
def users_code(path: str, depends: tuple[str, ...]) -> Code:
    """Return the code behind an import path. It is imported first, as it may extend sys.path."""
    load(path)
    named = [Path(name) for name in depends]
    listed = (file for entry in named for file in sorted([entry, *entry.rglob("*")]))
    hashes = {f: file_hash(f) for f in listed if f.is_file() and "__pycache__" not in f.parts}
    declared = Code(
        digest({file.as_posix(): value for file, value in hashes.items()}),
        {str(file.resolve()): value for file, value in hashes.items()},
        {},
    )
    return joined([reached_from(path.rpartition(".")[0]), declared])


def code_of(part: Any) -> Code:
    """Return the code that a recipe or a cell names, with what runs every batch."""
    paths = [part["family"]] if "family" in part else []
    paths += [path for path, *_ in part.get("parts", ())]
    ours = our_code("tssdr.study.results.simulate", *sorted({p.partition(":")[0] for p in paths}))
    theirs = [users_code(code["plugin"], tuple(code["depends"])) for code in own_code_in(part)]
    return joined([ours, *theirs]) if theirs else ours


def key_of(part: Any) -> str:
    """Return the hash under which the results of a recipe or of a cell are kept."""
    return digest([part, code_of(part).hash])
