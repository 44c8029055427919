"""The files of a new study folder. It gets the manual's pages too, so that their links work."""

import posixpath
import re
import tomllib

from tssdr.study.run.folders import TEMPLATE

STUDY_FILES = ("Snakefile", "config", "profiles")
OURS = ("claims.yaml",)  # read from the package, unless a study has its own


def manual() -> list[str]:
    """Return the pages and images that a wheel ships. A study's own docs/ is left to `publish`."""
    project = tomllib.loads((TEMPLATE / "pyproject.toml").read_text(encoding="utf-8"))
    shipped = project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    return [name for name in shipped if name.startswith("docs/")]


def places() -> dict[str, str]:
    """Return each file's path in a study folder, by its path in the project."""
    found = (
        file for name in STUDY_FILES for file in [TEMPLATE / name, *(TEMPLATE / name).rglob("*")]
    )
    copied = [
        file.relative_to(TEMPLATE).as_posix()
        for file in sorted(found)
        if file.is_file() and file.name not in OURS and file.suffix != ".pyc"
    ]
    moved = {name: name.replace("docs/", "config/manual/", 1) for name in manual()}
    return {name: name for name in copied} | moved


def relinked(page: str, moves: dict[str, str]) -> bytes:
    """Return a page whose links follow the moves. One to a file that stays behind becomes text."""

    def follow(link: re.Match[str]) -> str:
        words, path, anchor = link.groups()
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), path))
        if target not in moves:
            return words
        path = posixpath.relpath(moves[target], posixpath.dirname(moves[page]))
        return f"[{words}]({path}{anchor})"

    text = (TEMPLATE / page).read_text(encoding="utf-8")
    return re.sub(r"\[([^][]+)\]\(([\w./-]+\.\w+)([^)]*)\)", follow, text).encode()


def template_files() -> dict[str, bytes]:
    """Return the contents of a new folder, by their path in it."""
    moves = places()
    return {
        place: relinked(name, moves) if name.endswith(".md") else (TEMPLATE / name).read_bytes()
        for name, place in moves.items()
    }
