"""Where a study's files are: in its own folder, or else among those that come with tssdr."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
# A wheel carries the files; an editable install finds them in its checkout.
TEMPLATE = PACKAGE / "template" if (PACKAGE / "template").is_dir() else PACKAGE.parents[1]
RULES = str(TEMPLATE / "workflow" / "study.smk")


def study_file(folder: Path, name: str) -> Path:
    """Return the study's version of a file, or else the one that comes with tssdr."""
    return folder / name if (folder / name).exists() else TEMPLATE / name
