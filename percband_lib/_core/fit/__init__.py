"""What every fit has, and the fit of the paper.

coefficients    from the standard units of a fit to those of x, and back
base, words     `BaseFit`, and how it describes itself
least_squares   fit_linear
"""

from . import words
from .base import BaseFit, on_design
from .least_squares import Fit, fit_linear, line_through
