"""A user's lag matrix, for the sliced family."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tssdr.errors import UserCodeError
from tssdr.forecast.types import Array
from tssdr.methods.custom.calls import blaming, checked, place_of

ASYMMETRY = 1e-6  # relative to the largest entry


@dataclass(frozen=True)
class GuardedLagMatrix:
    """A user's `function(z, labels, **options)`, as a lag matrix."""

    function: Callable[..., Any] = field(hash=False)
    options: dict[str, Any] = field(hash=False)

    def __call__(self, z: Array, labels: Array) -> Array:
        with blaming(self.function):
            answer = self.function(z.copy(), labels.copy(), **deepcopy(self.options))
            matrix = checked(answer, (z.shape[1], z.shape[1]), self.function)
        if np.abs(matrix - matrix.T).max() > ASYMMETRY * np.abs(matrix).max():
            raise UserCodeError(
                "The result must be symmetric, to be diagonalized; try M @ M.T "
                f"({place_of(self.function)})."
            )
        return (matrix + matrix.T) / 2
