"""How kernels are compiled.

Numba's cache notices edits only to a kernel's own file, so a kernel never calls one from another
file. Inner loops count with unsigned integers: a possibly negative index stops vectorization.
"""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable)


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk."""
    return cast(
        Function, numba.njit(cache=True, error_model="numpy", fastmath={"contract"})(function)
    )


def inlined(function: Function) -> Function:
    """Compile a helper that allocates nothing into its callers, without reference counting."""
    options = {"error_model": "numpy", "fastmath": {"contract"}, "_nrt": False}
    return cast(Function, numba.njit(forceinline=True, **options)(function))
