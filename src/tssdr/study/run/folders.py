"""Where a study's files are: in its own folder, or else among those that come with tssdr."""

from pathlib import Path

PACKAGE = Path(__file__).parents[2]
# A wheel carries the files; an editable install finds them in its checkout.
TEMPLATE = PACKAGE / "template" if (PACKAGE / "template").is_dir() else PACKAGE.parents[1]
RULES = str(TEMPLATE / "workflow" / "study.smk")


def own_or_ours(folder: Path, name: str) -> Path:
    """Return the study's version of a file, if it has one."""
    return folder / name if (folder / name).exists() else TEMPLATE / name
