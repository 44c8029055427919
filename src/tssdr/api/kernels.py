"""When to use the compiled code. Small work runs on the plain version, which starts at once.

Both give the same numbers up to rounding. A process changes over once the plain version has cost
it as much as loading the kernels does, or compiling them if that has not been done.
"""

import hashlib
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
LOADING_SECONDS = 0.5
COMPILING_SECONDS = 20
PATIENCE = 300  # seconds, after which a compiler in the background is taken to have died

spent = 0.0  # on the plain version, in this process
are_loaded = False


@cache
def marker() -> Path | None:
    """Return the file that says the kernels are on disk. It lies where Numba keeps them."""
    numba = getattr(find_spec("numba"), "origin", None) or __file__
    sources = [Path(numba), *PACKAGE.glob("methods/*.py"), *PACKAGE.glob("forecast/*.py")]
    stamps = sorted((str(file), file.stat().st_mtime, file.stat().st_size) for file in sources)
    name = f"tssdr-{hashlib.sha256(repr([sys.version, stamps]).encode()).hexdigest()[:16]}.nbi"
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folders = [os.environ.get("NUMBA_CACHE_DIR"), PACKAGE / "methods/__pycache__", f"{home}/numba"]
    for folder in (Path(str(folder)) for folder in folders if folder):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder / name
    return None


def are_compiled() -> bool:
    """Say whether the kernels are on disk."""
    return bool((file := marker()) and file.exists())


def compile_now() -> None:
    """Compile every kernel, and note that."""
    from tssdr.forecast.warm_up import compile_kernels

    compile_kernels()
    if file := marker():
        file.touch()


def compile_in_background() -> None:
    """Start a process that compiles, unless one is at it or its work could not be kept."""
    if not (file := marker()):
        return
    with suppress(OSError):
        started = file.with_suffix(".started.nbi")
        if started.exists() and time.time() - started.stat().st_mtime < PATIENCE:
            return
        started.touch()
        program = "import os; os.nice(10); from tssdr.api.kernels import compile_now; compile_now()"
        process = subprocess.Popen(
            [sys.executable, "-c", program],
            cwd=PACKAGE.parent,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        threading.Thread(target=process.wait, daemon=True).start()
        print("tssdr: compiling in the background, to speed up later forecasts.", file=sys.stderr)


def are_worth_using(plain_seconds: float, is_forecast: bool = False) -> bool:
    """Decide for some work, given its time on the plain version."""
    global spent, are_loaded
    if are_loaded:
        return True
    spent += plain_seconds
    if spent < (LOADING_SECONDS if are_compiled() else COMPILING_SECONDS):
        if is_forecast and spent >= LOADING_SECONDS:
            compile_in_background()
        return False
    if not are_compiled():
        print("tssdr: compiling the fast code, which takes up to half a minute.", file=sys.stderr)
        compile_now()
    are_loaded = True
    return True
