"""The schema of figures: which rows each one shows, and how they are laid out."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from tssdr.methods.selection import STRATEGIES
from tssdr.methods.types import DEFAULT_SLICES
from tssdr.study.config.fields import Choices, Name, Number, Section, Several, Whole, choice
from tssdr.study.simulation.rows import DIMENSIONS

# The first kind is a measure's default.
KINDS = {
    "forecast": ("boxes", "medians", "recovery"),
    "recovery": ("recovery",),
    "l_matrix": ("heatmap", "recovery"),
    "lag_statistics": ("scatter",),
}
Dimensions = Several[Annotated[str, choice(DIMENSIONS)]]


class Filter(Section):
    """The values that rows may have."""

    setting: Choices[Name] = []
    model: Choices[Name] = []
    length: Choices[Whole] = []
    method: Choices[Annotated[str, choice(DEFAULT_SLICES)]] = []
    slices: Choices[Whole] = []
    save_slices: Choices[Whole] = []
    weight: Choices[Number] = []
    squared: Choices[bool] = []
    strategy: Choices[Annotated[str, choice(STRATEGIES)]] = []
    threshold: Choices[Number] = []
    degree: Choices[Whole] = []
    knots: Choices[Whole] = []

    def allowed(self) -> dict[str, list[Any]]:
        """Return the keys that were given."""
        return {key: values for key, values in self if values}


def as_baseline(value: Any) -> Any:
    """Validate here, so that a mistake gets one message, not one for each type of the union."""
    if isinstance(value, dict):
        baseline = Filter.model_validate(value)
        if not baseline.allowed() or any(len(values) > 1 for values in baseline.allowed().values()):
            raise ValueError("Give one value for each key, as in {slices: 10}.")
        return baseline
    if value is not None and str(value).lower() not in ("oracle", "none"):
        raise ValueError("Write oracle, none, or a grid value such as {slices: 10}.")
    return value and str(value).lower()


class Figure(Section):
    """One figure. Whatever varies and has no role here is given one."""

    experiment: Name
    kind: (
        Annotated[str, choice(dict.fromkeys(k for kinds in KINDS.values() for k in kinds))] | None
    ) = None
    title: Annotated[str, Field(max_length=200)] | None = None
    note: Annotated[str, Field(max_length=1000)] = ""
    where: Filter = Filter()
    relative_to: Annotated[Literal["oracle", "none"] | Filter, BeforeValidator(as_baseline)] = (
        "oracle"
    )
    x: Dimensions = []
    group: Dimensions = []
    panels: Dimensions = []
    log_response: bool = False
