"""Data and shortcuts that several test files use."""

import subprocess
from functools import cache
from pathlib import Path

import numpy as np

from tssdr.study.cells import cells_of
from tssdr.study.config.loading import load_study
from tssdr.study.simulation.cell import sample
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


def cell_of(experiment, **overrides):
    """Return the first cell of an experiment that has small defaults."""
    defaults = {"settings": "low", "models": "B", "lengths": 300, "methods": "tsave"}
    study = study_with(experiments={"trial": defaults | experiment}, **overrides)
    return cells_of(study, "trial")[0].cell


@cache
def simulated(setting, model, length, replicate=1):
    cell = cell_of({"settings": setting, "models": model, "lengths": length})
    return sample(cell, replicate, simulate_sources(cell["series"], replicate))


def signs_aligned(rows, reference):
    """Flip each row to the side of the reference's."""
    return rows * np.sign(np.sum(rows * np.asarray(reference), axis=1, keepdims=True))


def run(*command, cwd, status=0):
    """Run a program, and return all that it prints."""
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == status, done.stdout
    return done.stdout
