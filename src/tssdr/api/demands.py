"""Roughly what a fit asks of the machine: time, to choose how to run it, and memory."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tssdr.errors import TooLargeError
from tssdr.methods.moments import save
from tssdr.methods.types import Array, Estimator

SURELY_FITS = 2e8  # bytes
REMEDY = "Use fewer lags, such as a list of the few that matter, or fewer predictors."


def jacobi_rotations(p: int) -> float:
    """Return a typical number of rotations: noise takes more sweeps as p grows."""
    return p * (p - 1) / 2 * min(6 * p, 500)


def plain_seconds(x: Array, estimator: Estimator, columns_a_term: int = 0) -> float:
    """Return the plain version's time for one fit, with its regression if that has columns."""
    rows, p = x.shape
    lags, slices = len(estimator.lags), sum(part.slices for part in estimator.parts)
    if estimator.vectorized:
        seconds = (p * lags) ** 2 * (rows + 20 * p * lags) * 3e-10
    else:
        seconds = jacobi_rotations(p) * 2e-5 + lags * (slices * 2e-5 + rows * (slices + p) * 5e-9)
    terms = p * lags / 3 * bool(columns_a_term)
    return (
        1e-3 + seconds + terms * (1e-4 + rows * 1e-7) + rows * (terms * columns_a_term) ** 2 * 2e-10
    )


def fast_seconds(x: Array, estimator: Estimator, columns_a_term: int) -> float:
    """Return the compiled version's time for one window, where that is long."""
    (rows, p), lags = x.shape, len(estimator.lags)
    seconds = (
        2e-9 * (p * lags) ** 3 if estimator.vectorized else jacobi_rotations(p) * p * lags * 1e-9
    )
    return seconds + rows * (p * lags * columns_a_term / 2) ** 2 * 2e-11


def least_bytes(x: Array, estimator: Estimator) -> float:
    """Return memory that a fit cannot do without."""
    rows, p = x.shape
    lags, slices = len(estimator.lags), max(part.slices for part in estimator.parts)
    held = slices if any(part.matrix is save for part in estimator.parts) else 0
    if estimator.vectorized:
        return 8 * p * lags * (3 * (rows - max(estimator.lags)) + (6 + 2 * held) * p * lags)
    return 8 * p * p * lags * (2 + 3 * held)


def free_bytes() -> float:
    """Return the memory left to this process: on the machine, in a container, and under ulimit."""
    import psutil

    process, free = psutil.Process(), [psutil.virtual_memory().available]
    with suppress(AttributeError):  # only Linux has these limits
        if (limit := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            free.append(limit - process.memory_info().vms)
    with suppress(OSError, ValueError):
        free.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) - process.memory_info().rss)
    return min(free)


def fits(needed: float) -> bool:
    """Say whether that many bytes are free."""
    return needed < SURELY_FITS or needed < free_bytes()


@contextmanager
def within_memory(needed: float) -> Iterator[None]:
    """Refuse at once what cannot fit, and give the same remedy if memory runs out later."""
    if not fits(needed):
        raise TooLargeError(
            f"This needs at least {needed / 1e9:,.1f} GB of memory, and {free_bytes() / 1e9:,.1f} "
            f"GB are free. {REMEDY}"
        )
    try:
        yield
    except MemoryError:
        raise TooLargeError(f"This ran out of memory. {REMEDY}") from None
