"""List the files that a page reads while it runs, so that a change in any of them runs it again.

The pages' kernels run this file alone, so it imports nothing from the book's tools.
"""

import os
import sys
import threading
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from IPython.core.interactiveshell import InteractiveShell


def watcher(log: Path) -> str:
    """Return the code that makes a kernel write to `log` the name of each file that it opens."""
    return f"__import__('runpy').run_path({__file__!r})['watch']({str(log)!r})"


def watch(log: str) -> None:
    """Start the list. It pauses between cells, when the kernel opens files of its own."""
    names = open(log, "ab", buffering=0)  # noqa: SIM115 (it is open for the kernel's life)
    running = threading.Event()

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and running.is_set() and not isinstance(arguments[0], int):
            names.write(os.fsencode(os.path.abspath(arguments[0])) + b"\0")

    events = InteractiveShell.instance().events
    events.register("pre_run_cell", lambda cell: running.set())
    events.register("post_run_cell", lambda result: running.clear())
    sys.addaudithook(note)


def files(log: Path) -> set[str]:
    """Return the listed files. Python's own and its packages' are left to their versions."""
    installed = tuple(os.path.join(folder, "") for folder in (sys.prefix, sys.base_prefix))
    found = set()
    for name in map(os.fsdecode, log.read_bytes().split(b"\0")[:-1]):
        if name.startswith(installed):
            continue
        if "__pycache__" not in name:
            found.add(name)
        elif name.endswith(".pyc"):
            found.add(source_from_cache(name))
    return found
