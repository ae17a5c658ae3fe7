"""Shelf life from stability data: for the mean, as in ICH Q1E, or for a percentile."""

from ._app.stability import (
    Analysis,
    BatchResult,
    Flag,
    LackOfFit,
    ReleaseLimits,
    ShelfLife,
    Study,
    Variation,
    assurance,
    shelf_life,
    study,
)

__all__ = [
    "Analysis",
    "BatchResult",
    "Flag",
    "LackOfFit",
    "ReleaseLimits",
    "ShelfLife",
    "Study",
    "Variation",
    "assurance",
    "shelf_life",
    "study",
]
