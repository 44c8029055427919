"""Each built-in method, once. The configuration, the command line and the figures read this."""

from collections.abc import Sequence
from dataclasses import dataclass

from tssdr.methods.baselines import AR, ARDL, ChosenAR
from tssdr.methods.enriched.method import EnrichedPursuit
from tssdr.methods.interface import ArrayMethod
from tssdr.methods.refined.method import ProjectionPursuit
from tssdr.methods.sliced.hybrids import csave, sir_ii, squared_sir
from tssdr.methods.sliced.method import Sliced, Vectorized
from tssdr.methods.sliced.moments import save, sir
from tssdr.methods.sliced.types import LagMatrix, Part


@dataclass(frozen=True)
class Definition:
    """A method's words and defaults. Two lag matrices are mixed as (1 - weight) and weight."""

    label: str
    colour: str
    family: type[ArrayMethod]
    matrices: tuple[LagMatrix, ...] = ()
    slices: tuple[int, ...] = ()  # one count, or one for each matrix
    weight: float | None = None
    in_paper: bool = False
    refit: int = 1  # in `compare`, unless one is given: more for a method that searches
    is_compared: bool = False  # by default, besides the paper's methods
    baseline: str = ""  # for a row that every comparison has: what it uses

    @property
    def is_sliced(self) -> bool:
        """Whether it has slices, and forecasts from splines of the terms that it selects."""
        return issubclass(self.family, Sliced)

    @property
    def has_directions(self) -> bool:
        """Whether it finds directions of x, each with its lags."""
        return self.family.has_directions

    def parts(self, slices: Sequence[int], weight: float | None) -> tuple[Part, ...]:
        """Return the lag matrices that these options give any weight."""
        shares = [1.0] if weight is None else [1 - weight, weight]
        parts = map(Part, self.matrices, [slices[0], slices[-1]], shares)
        return tuple(part for part in parts if part.weight > 0)


# The paper's methods have colours from Okabe and Ito's palette, which suits colour blindness.
CATALOG = {
    "tsave": Definition("TSAVE", "#0072B2", Sliced, (save,), (2,), in_paper=True),
    "tsir": Definition("TSIR", "#D55E00", Sliced, (sir,), (10,), in_paper=True),
    "tssh": Definition("TSSH", "#009E73", Sliced, (sir, save), (10, 2), 0.5, in_paper=True),
    "vectorized_save": Definition(
        "vectorized SAVE", "#CC79A7", Vectorized, (save,), (5,), in_paper=True
    ),
    "vectorized_sir": Definition(
        "vectorized SIR", "#E69F00", Vectorized, (sir,), (10,), in_paper=True
    ),
    "tcsave": Definition("TCSAVE", "#999933", Sliced, (csave,), (2,)),
    "tsirii": Definition("TSIRII", "#882255", Sliced, (squared_sir, sir_ii), (5,), 0.5),
    "refined": Definition("Refined", "#332288", ProjectionPursuit, refit=10, is_compared=True),
    "enriched": Definition("Enriched", "#B2182B", EnrichedPursuit, refit=10, is_compared=True),
    "ar": Definition("AR", "#777777", AR, baseline="y's own past"),
    "ar_bic": Definition(
        "AR(BIC)", "#A6977C", ChosenAR, baseline="its order chosen in each window"
    ),
    "ardl": Definition("ARDL", "#56B4E9", ARDL, baseline="y and all predictors, linear"),
}
USER_COLOURS = ("#8C564B", "#44AA99", "#AA4499", "#117733", "#6699CC", "#CC6677")
USER_SLICES = (5,)


def users_method(label: str, family: type[ArrayMethod], number: int = 0) -> Definition:
    """Return the definition of a user's method, without its code."""
    colour = USER_COLOURS[number % len(USER_COLOURS)]
    return Definition(label, colour, family, slices=USER_SLICES if family is Sliced else ())
