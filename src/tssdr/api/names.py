"""The public classes by the names that YAML and the command line use."""

from typing import Any

from tssdr.api.enriched import Enriched
from tssdr.api.estimators import TCSAVE, TSAVE, TSIR, TSIRII, TSSH, VectorizedSAVE, VectorizedSIR
from tssdr.api.method import Method
from tssdr.api.refined import Refined
from tssdr.families.catalog import CATALOG

CLASSES: dict[str, Any] = {
    "tsave": TSAVE,
    "tsir": TSIR,
    "tssh": TSSH,
    "vectorized_save": VectorizedSAVE,
    "vectorized_sir": VectorizedSIR,
    "tcsave": TCSAVE,
    "tsirii": TSIRII,
    "refined": Refined,
    "enriched": Enriched,
}
COMPARED = [name for name in CLASSES if CATALOG[name].in_paper] + ["refined", "enriched"]
BASELINES = {
    "ar": "y's own past",
    "ar_bic": "its order chosen in each window",
    "ardl": "y and all predictors, linear",
}
NAIVE = {"mean": "naive: the window's mean", "last_value": "naive: the last value"}


def name_of(method: Method) -> str:
    """Return a built-in method's name, or that of a user's function."""
    return next(
        (n for n, d in CATALOG.items() if d is method._definition), method._definition.label
    )
