"""The pieces of the theory of a straight line's band, for the book to draw and check.

The arguments are those of `critical_constants` and `coverage_probability`. Where `form` may be
None, None means the pivot T*, which is the same for every form, and a form means its own V.
An outline is a closed curve: an array with a row (first, second coordinate) for each point.
"""

from ._pieces import (
    DensestRegion as DensestRegion,
    angle,
    confidence_set,
    density,
    draw_pivots,
    form_parameters,
    highest_density_region,
    polar_coverage,
    polar_pieces,
    quasi_monte_carlo_constants,
    region,
    region_area,
    signed_angles,
)
from ._polar import PolarPiece as PolarPiece

__all__ = [
    "angle",
    "confidence_set",
    "density",
    "draw_pivots",
    "form_parameters",
    "highest_density_region",
    "polar_coverage",
    "polar_pieces",
    "quasi_monte_carlo_constants",
    "region",
    "region_area",
    "signed_angles",
]
