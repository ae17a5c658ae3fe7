"""The `percband` command: arguments, then an analysis, then text, JSON, a plot or a report."""

from ._main import main

__all__ = ["main"]
