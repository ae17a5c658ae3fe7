"""Shelf life from stability data: for the mean, as in ICH Q1E, or for a percentile.

`_shelf_life` checks its `_options`, fits the `_models`, and follows the `_limits` to their
`_crossing`. The `_result` explains itself through `_words` and `_plot`.
"""

from ._models import LackOfFit
from ._result import BatchResult, ShelfLife
from ._shelf_life import shelf_life

__all__ = ["BatchResult", "LackOfFit", "ShelfLife", "shelf_life"]
