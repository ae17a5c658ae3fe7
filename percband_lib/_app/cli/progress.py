"""A line on the terminal that says what a long run is doing. The steps are logged as they start."""

import logging
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

PATIENCE = 2.0  # Seconds.
STEPS = logging.getLogger("percband")


@contextmanager
def shown() -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    steps, done, start = ["reading"], threading.Event(), time.monotonic()

    def keep(record: logging.LogRecord) -> bool:
        steps.append(record.getMessage())
        return False

    def show() -> None:
        line = ""
        while not done.wait(0.5 if line else PATIENCE):
            line = f"percband: {steps[-1]} ({time.monotonic() - start:.0f} s)".ljust(len(line))
            print(line, end="\r", file=sys.stderr, flush=True)
        print(line and " " * len(line) + "\r", end="", file=sys.stderr, flush=True)

    STEPS.setLevel(logging.INFO)
    STEPS.addFilter(keep)
    (thread := threading.Thread(target=show)).start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        STEPS.removeFilter(keep)
