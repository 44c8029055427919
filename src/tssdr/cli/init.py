"""`tssdr init`."""

import shlex
import shutil
from argparse import Namespace
from pathlib import Path

from tssdr.errors import ArgumentError

PACKAGE = Path(__file__).parents[1]
STUDY_FILES = ("Snakefile", "config", "environment.yml", "profiles", "workflow")


def run(arguments: Namespace) -> None:
    """Copy the workflow and its configurations, without overwriting anything."""
    folder: Path = arguments.folder
    # A wheel carries the files; an editable install finds them in its checkout.
    template = PACKAGE / "template" if (PACKAGE / "template").is_dir() else PACKAGE.parents[1]
    if folder.exists() and not folder.is_dir():
        raise ArgumentError(f"{folder} is a file. Give a new folder.")
    if taken := [name for name in STUDY_FILES if (folder / name).exists()]:
        raise ArgumentError(
            f"{folder} already has {', '.join(taken)}. Nothing was written; give a new folder."
        )
    folder.mkdir(parents=True, exist_ok=True)
    for name in STUDY_FILES:
        if (template / name).is_dir():
            shutil.copytree(template / name, folder / name, copy_function=shutil.copyfile)
        else:
            shutil.copyfile(template / name, folder / name)
    print(
        f"Wrote a study to {folder}; config/README.md there explains its keys. Try:\n"
        f"  cd {shlex.quote(str(folder))}\n  snakemake --cores all --configfile config/smoke.yaml"
    )
