"""Which errors are a method's own result, to be kept as a failed row, and which stop the job."""

import subprocess

import numpy as np

from tssdr.errors import InterruptedWorkError, TssdrError, UserCodeError

FAILURES = (TssdrError, np.linalg.LinAlgError)
OF_THE_MACHINE = (OSError, MemoryError, ImportError, subprocess.TimeoutExpired)
SHELLS_OWN_STATUS = 126  # and above: a program was not found, or was killed


def is_of_the_machine(error: BaseException | None) -> bool:
    """Say whether an error, or one behind it, might not recur on a second try."""
    if error is None:
        return False
    if isinstance(error, subprocess.CalledProcessError):
        return not 0 <= error.returncode < SHELLS_OWN_STATUS
    return isinstance(error, OF_THE_MACHINE) or is_of_the_machine(error.__cause__)


def failure(error: Exception) -> str:
    """Return why a row has no result, or stop if the cause is not the method's."""
    if is_of_the_machine(error):
        raise InterruptedWorkError(
            f"{error}\nA missing file or library, or a lack of memory, is no result of the code, "
            "so it is not kept as one. Mend it, and start the run again."
        ) from error
    return str(error) if isinstance(error, UserCodeError) else f"{type(error).__name__}: {error}"
