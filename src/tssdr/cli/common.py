"""What the commands share: the data, the method, notices, and the output folder."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from inspect import signature
from pathlib import Path
from typing import Any

import pandas as pd

from tssdr.api.arguments import one_of
from tssdr.api.names import BASELINES, CLASSES
from tssdr.api.progress import progress_bar
from tssdr.errors import ArgumentError, TssdrWarning
from tssdr.files.options import ReadOptions
from tssdr.files.series import Series, read_series
from tssdr.methods.catalog import CATALOG
from tssdr.text import for_spreadsheet, printable


@contextmanager
def noticing() -> Iterator[list[str]]:
    """Collect notices and warnings, and print them to standard error, also before an error."""
    notices: list[str] = []
    with warnings.catch_warnings():
        warnings.simplefilter("always", TssdrWarning)
        warnings.showwarning = lambda message, *_, **__: notices.append(str(message))
        try:
            yield notices
        finally:
            notices[:] = dict.fromkeys(notices)
            for notice in notices:
                print(f"Note: {printable(notice)}", file=sys.stderr)


def read_data(arguments: Namespace, notices: list[str]) -> Series:
    """Read the file as the arguments say."""
    options = ReadOptions(
        **{field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}
    )
    with progress_bar("Reading", None, is_shown=True):
        return read_series(arguments.file, options, notices)


def lags_of(arguments: Namespace) -> int | list[int]:
    """Return --lags: a count, or the lags themselves."""
    return arguments.lags[0] if len(arguments.lags) == 1 else arguments.lags


def build_methods(
    words: list[str], arguments: Namespace, baselines: bool = False
) -> dict[str, Any]:
    """Return the named methods. An option goes to those that have it, and must suit one of them."""
    known = [*CLASSES, *(BASELINES if baselines else ())]
    names = [one_of("method", name, known) for word in words for name in word.split(",")]
    taken = {name: signature(CLASSES[name]).parameters for name in names if name in CLASSES}
    slices = arguments.slices
    if slices and len(slices) > 1 and list(taken) != ["tssh"]:
        raise ArgumentError("Only TSSH takes a pair of --slices. Add --method tssh, or give one H.")
    given = {
        "slices": slices[0] if slices and len(slices) == 1 else slices,
        "weight": arguments.weight,
        "squared": arguments.squared or None,
    }
    options = {key: value for key, value in given.items() if value is not None}
    for key in options.keys() - {key for keys in taken.values() for key in keys}:
        others = [CATALOG[n].label for n, c in CLASSES.items() if key in signature(c).parameters]
        raise ArgumentError(
            f"Only {', '.join(others)} have --{key}. Choose one with --method, or leave it out."
        )
    return {
        name: CLASSES[name](
            lags=lags_of(arguments), **{k: v for k, v in options.items() if k in keys}
        )
        for name, keys in taken.items()
    }


def predictors_line(data: Series) -> str:
    """Say which columns are used."""
    return printable(f"Predictors: {', '.join(data.X.columns)}")


def write_outputs(folder: Path, source: Path, files: dict[str, Any]) -> None:
    """Write tables, text and plots by their names, but never over the file that was read."""
    for name in files:
        if (folder / name).exists() and (folder / name).samefile(source):
            raise ArgumentError(
                f"--out would overwrite {source} with {name}. Choose another folder."
            )
    if folder.exists() and not folder.is_dir():
        raise ArgumentError(f"--out {folder} is a file. Give a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        if isinstance(content, pd.DataFrame):
            table = content.rename(columns=for_spreadsheet, index=for_spreadsheet).rename_axis(
                for_spreadsheet(content.index.name)
            )
            table.to_csv(folder / name)
        elif isinstance(content, str):
            (folder / name).write_text(content + "\n", encoding="utf-8")
        else:
            with warnings.catch_warnings(action="ignore"):  # the font may lack a name's letters
                content.figure.savefig(folder / name, dpi=200)
    print(f"Wrote {', '.join(files)} to {folder}.", file=sys.stderr)
