"""The public classes by the names that YAML and the command line use."""

from tssdr.api.estimators import Method
from tssdr.api.refined import Refined
from tssdr.methods.catalog import CATALOG

CLASSES = {
    name: method
    for name, definition in CATALOG.items()
    for method in (*Method.__subclasses__(), Refined)
    if getattr(method, "_definition", None) is definition
}
COMPARED = [name for name in CLASSES if CATALOG[name].in_paper or CLASSES[name] is Refined]
BASELINES = {"ar": "y's own past", "ardl": "y and all predictors, linear"}
NAIVE = {"mean": "naive: the window's mean", "last_value": "naive: the last value"}


def name_of(method: Method | Refined) -> str:
    """Return a built-in method's name, or that of a user's function."""
    return next(
        (n for n, d in CATALOG.items() if d is method._definition), method._definition.label
    )
