import os
import sys
from copy import deepcopy
from functools import cache

# Threads slow the small matrices here. This must come before NumPy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "agg")

import pytest
from hypothesis import settings

from tssdr.api import kernels
from tssdr.study.config import loading

kernels.are_loaded = True  # or small tests would never reach the compiled code
# The parser is slow, and hundreds of tests start from the paper's configuration.
values_once = cache(loading.values_in)
loading.values_in = lambda content, file: deepcopy(values_once(content, file))
settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """Start the slow files first, so that no core is idle at the end."""
    items.sort(key=lambda item: {"workflow": 0, "releases": 1}.get(item.path.parent.name, 2))


@pytest.fixture
def here(tmp_path, monkeypatch):
    """Work in an empty folder, and forget the modules that were imported from it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield tmp_path
    for name, module in list(sys.modules.items()):
        if str(tmp_path) in str(vars(module).get("__file__") or vars(module).get("__path__")):
            del sys.modules[name]


@pytest.fixture
def figures(here, monkeypatch):
    """Collect the figures that are saved, and write them small."""
    from matplotlib.figure import Figure

    found, save = {}, Figure.savefig

    def spy(figure, path, **options):
        if path.suffix == ".png":
            found[path.stem.split("-", 2)[-1]] = figure
            figure.caption = " ".join(f"{figure.get_suptitle()} {figure.get_supxlabel()}".split())
            save(figure, path, dpi=30)
        else:
            path.touch()

    monkeypatch.setattr(Figure, "savefig", spy)
    return found
