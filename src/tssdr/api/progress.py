"""A bar on long work. Its clock moves even while one step takes minutes."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

DELAY = 2  # seconds of work before it appears


@contextmanager
def progress_bar(
    label: str, windows: int | None, is_shown: bool
) -> Iterator[Callable[[int], object]]:
    """Yield a function that counts finished windows. Without a total, only the time is shown."""
    if not is_shown:
        yield lambda windows: None
        return
    from tqdm import tqdm

    form = None if windows else "{desc}: {elapsed}"
    options = {"unit": " windows", "delay": DELAY, "miniters": 0, "smoothing": 0, "leave": False}
    options["mininterval"] = 0.1 if sys.stderr.isatty() else DELAY  # spares a log
    with tqdm(desc=label, total=windows, bar_format=form, **options) as bar:
        done = threading.Event()

        def tick() -> None:
            while not done.wait(1):
                bar.update(0)

        (clock := threading.Thread(target=tick, daemon=True)).start()
        try:
            yield bar.update
        finally:
            done.set()
            clock.join()
