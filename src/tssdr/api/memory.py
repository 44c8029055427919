"""Refusing work that cannot fit in memory."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tssdr.errors import TooLargeError

SURELY_FITS = 2e8  # bytes
REMEDY = "Use fewer lags, such as a list of the few that matter, or fewer predictors."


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
