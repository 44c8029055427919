"""The files of a new study folder. It gets the manual's pages too, so that their links work."""

import posixpath
import re

from tssdr.study.run.folders import TEMPLATE

STUDY_FILES = ("Snakefile", "config", "profiles")
OURS = ("claims.yaml",)  # read from the package, unless a study has its own
# In docs/, and listed in pyproject.toml too. A study's own docs/ is left to `publish`.
MANUAL = ("walkthrough.md", "own-study.md", "workflow.md", "methods.md", "claims.md")
IMAGES = ("rulegraph.png", "images/walkthrough.png")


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
    moved = {f"docs/{name}": f"config/manual/{name}" for name in (*MANUAL, *IMAGES)}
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
