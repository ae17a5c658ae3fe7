"""Fail the build if code that the reader sees needs a name that only folded code defines."""

import ast
import symtable
from collections.abc import Iterator
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util import logging

from .pages import CHECK, FOLDED, INPUTS, cells, tags

logger = logging.getLogger(__name__)


def hidden_needs(page: Path) -> Iterator[tuple[str, str]]:
    """Yield each such name, with the first line of the open cell that uses it.

    Folded imports are allowed: `np` and `pb` mean the same on every page.
    """
    hidden: set[str] = set()
    for cell in cells(page):
        if cell.cell_type != "code" or CHECK in tags(cell):
            continue
        needed = set()
        for statement in ast.parse(cell.source).body:
            bound, read = _names(statement)
            if FOLDED in tags(cell):
                hidden |= bound
            else:
                needed |= read & hidden
                hidden -= bound
        yield from ((name, cell.source.partition("\n")[0]) for name in sorted(needed))


def _names(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """Return the global names that a statement assigns, and those that it needs beforehand."""
    top = symtable.symtable(ast.unparse(statement), "cell", "exec")
    bound = {symbol.get_name() for symbol in top.get_symbols() if symbol.is_assigned()}
    read, scopes = set(), [top]
    while scopes:
        scope = scopes.pop()
        read |= {s.get_name() for s in scope.get_symbols() if s.is_referenced() and s.is_global()}
        scopes += scope.get_children()
    if isinstance(statement, ast.AugAssign):
        return bound, read | bound
    # A loop or another block assigns its own names before it reads them.
    return bound, read - bound if hasattr(statement, "body") else read


def _warn(app: Sphinx, name: str, source: list[str]) -> None:
    page = Path(app.env.doc2path(name))
    if any(INPUTS in tags(cell) for cell in cells(page)):  # as every page that teaches has
        for needed, line in hidden_needs(page):
            message = "the open cell that starts %r needs %r, which a folded cell defines"
            logger.warning(message, line, needed, location=name)


def setup(app: Sphinx) -> None:
    """Check each page as it is read."""
    app.connect("source-read", _warn)
