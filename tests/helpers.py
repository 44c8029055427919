"""Data and shortcuts that several test files use."""

import os
import re
import subprocess
import warnings
from functools import cache
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from tssdr.methods.catalog import CATALOG
from tssdr.study.config.cells import design_of
from tssdr.study.config.loading import load_study
from tssdr.study.simulation.evaluate import replicate_rows
from tssdr.study.simulation.generate import samples
from tssdr.study.simulation.response import sample
from tssdr.study.simulation.sources import simulate_sources

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
PAPER = ROOT / "config" / "config.yaml"
LAGS = tuple(range(1, 13))


def load(name):
    table = np.loadtxt(DATA / name, delimiter=",", skiprows=1)
    return table[:, 0].copy(), table[:, 1:].copy()


def study_with(**overrides):
    return load_study(PAPER, (), overrides)


def design_with(experiment, **overrides):
    """Return the design of an experiment that has small defaults."""
    defaults = {"settings": "low", "models": "B", "lengths": 300, "methods": "tsave"}
    keys = {key: value for key, value in (defaults | experiment).items() if value is not None}
    return design_of(study_with(experiments={"trial": keys}, **overrides), "trial")


def cell_of(experiment, **overrides):
    return design_with(experiment, **overrides).cells[0].cell


def drawn(cell, replicate=1):
    return sample(cell, replicate, simulate_sources(cell["series"], replicate))


def rows_of(design, replicate=1, is_plain=False):
    """Return one replicate's rows in a design's first cell, without L."""
    cell, recipes = design.cells[0].cell, [point.recipe for point in design.grid]
    rows = replicate_rows(cell, next(samples([cell], replicate)), recipes, is_plain)
    return [{key: value for key, value in row.items() if key != "matrix"} for row in rows]


@cache
def simulated(setting, model, length, replicate=1):
    return drawn(cell_of({"settings": setting, "models": model, "lengths": length}), replicate)


def series(*cell):
    return simulated(*cell)[:2]


def estimator_named(name, slices, lags, weight=None, squared=False):
    parts = CATALOG[name].parts(np.atleast_1d(slices).tolist(), weight)
    return CATALOG[name].family(tuple(lags), parts, squared).estimator


def signs_aligned(rows, reference):
    """Flip each row to the side of the reference's."""
    return rows * np.sign(np.sum(rows * np.asarray(reference), axis=1, keepdims=True))


def run(*command, cwd, status=0, **environment):
    """Run a program, and return all that it prints."""
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == status, done.stdout
    return done.stdout


def dead_links(page):
    """Return a Markdown page's links to a file or a heading that is not there."""

    def anchors(file):
        headings = re.findall(r"^#+ (.*)", file.read_text(), re.M)
        return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}

    def is_alive(path, anchor):
        file = page.parent / path if path else page
        return file.exists() and (not anchor or anchor in anchors(file))

    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.S)
    links = re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose)
    return [link for link in links if not is_alive(*link)]


def ar(noise, phi):
    return lfilter([1], [1, -phi], noise, axis=0)


def notices(call, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call(*arguments, **options)
    assert {warning.filename for warning in caught} <= {__file__}
    return " ".join(str(warning.message) for warning in caught)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
