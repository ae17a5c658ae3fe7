"""The pages' outputs from earlier builds.

A run is used again only if the page's code, the installed packages and every file that the run
opened are as they were.
"""

import hashlib
import json
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .pages import BUILD

KEPT = BUILD / "runs"


@cache
def packages() -> str:
    """Return the versions of Python and of all that is installed."""
    versions = sorted(f"{found.name} {found.version}" for found in metadata.distributions())
    return f"{sys.version} {versions}"


def digest(path: str | Path) -> str:
    """Return a digest of a file's content, which is empty if it cannot be read."""
    try:
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()
    except OSError:
        return ""


def keep(page: Path, notebook: NotebookNode, files: Iterable[str]) -> None:
    """Store a page's run, which opened these files, in the place of any earlier one."""
    notebook.metadata.needs = {"packages": packages(), "files": {f: digest(f) for f in files}}
    KEPT.mkdir(parents=True, exist_ok=True)
    _place(page).write_text(json.dumps(notebook), "utf-8")


def recall(page: Path, code: list[str]) -> NotebookNode | None:
    """Return the stored run of this code, unless something that it needed has changed."""
    try:
        stored = json.loads(_place(page).read_bytes())
    except (OSError, ValueError):  # There is none, or its writing was cut short.
        return None
    needs = stored["metadata"]["needs"]
    is_current = (
        [cell["source"] for cell in stored["cells"]] == code
        and needs["packages"] == packages()
        and all(digest(name) == known for name, known in needs["files"].items())
    )
    return nbformat.from_dict(stored) if is_current else None


def current(page: Path, code: list[str]) -> str:
    """Return a digest of the stored run, which is empty if the page must run again."""
    return digest(_place(page)) if recall(page, code) else ""


def _place(page: Path) -> Path:
    folder = hashlib.sha256(bytes(page.parent)).hexdigest()[:8]
    return KEPT / f"{page.stem}.{folder}.json"
