"""The public classes by the names that YAML and the command line use."""

from typing import Any

from tssdr.api.enriched import Enriched
from tssdr.api.estimators import TCSAVE, TSAVE, TSIR, TSIRII, TSSH, VectorizedSAVE, VectorizedSIR
from tssdr.api.generic import class_for
from tssdr.api.method import Method
from tssdr.api.refined import Refined
from tssdr.methods.catalog import CATALOG

WRITTEN = (TSAVE, TSIR, TSSH, VectorizedSAVE, VectorizedSIR, TCSAVE, TSIRII, Refined, Enriched)
CLASSES: dict[str, Any] = {
    name: next((cls for cls in WRITTEN if cls._definition is entry), None) or class_for(entry)
    for name, entry in CATALOG.items()
    if not entry.baseline
}
COMPARED = [name for name, entry in CATALOG.items() if entry.in_paper or entry.is_compared]
BASELINES = {name: entry.baseline for name, entry in CATALOG.items() if entry.baseline}
NAIVE = {"mean": "naive: the window's mean", "last_value": "naive: the last value"}


def name_of(method: Method) -> str:
    """Return a built-in method's name, or that of a user's function."""
    return next(
        (n for n, d in CATALOG.items() if d is method._definition), method._definition.label
    )
