"""What the commands share: the data, the method, notices, and the output folder."""

import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from tssdr.api.arguments import one_of
from tssdr.api.estimators import CLASSES, Method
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
    return read_series(arguments.file, options, notices)


def build_methods(words: list[str], arguments: Namespace) -> dict[str, Method]:
    """Return the named methods. An option goes to those that have it, and must suit one of them."""
    names = list(
        dict.fromkeys(
            one_of("method", name, [n for n in CATALOG if CATALOG[n] in CLASSES])
            for word in words
            for name in word.split(",")
        )
    )
    slices, lags = arguments.slices, arguments.lags
    if arguments.weight is not None and "tssh" not in names:
        raise ArgumentError("Only TSSH has a --weight. Add --method tssh, or leave it out.")
    if slices and len(slices) > 1 and names != ["tssh"]:
        raise ArgumentError("Only TSSH takes a pair of --slices. Add --method tssh, or give one H.")
    if arguments.squared and all(name.startswith("vectorized") for name in names):
        raise ArgumentError("Vectorized methods have no L to square. Leave out --squared.")
    methods: dict[str, Method] = {}
    for name in names:
        options: dict[str, Any] = {"lags": lags[0] if len(lags) == 1 else lags}
        if slices is not None:
            options["slices"] = slices[0] if len(slices) == 1 else slices
        if name == "tssh" and arguments.weight is not None:
            options["weight"] = arguments.weight
        if not name.startswith("vectorized"):
            options["squared"] = arguments.squared
        methods[name] = CLASSES[CATALOG[name]](**options)
    return methods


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


def new_axes(width: float, height: float) -> Any:
    """Return axes that need no screen."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained").add_subplot()


def l_frame(L: Any, lags: tuple[int, ...]) -> pd.DataFrame:
    """Label L."""
    return pd.DataFrame(L, pd.Index(lags, name="lag"), [f"w{i + 1}" for i in range(L.shape[1])])
