"""From a `problem` to its `constants`, in standard units, where the data's values do not appear.

One `search` finds the constants. It is handed an `integrator`: the exact one of `line`, or the
estimated one of `rays`, for more than two coefficients. What only makes these fast, or keeps
their digits, is in `tuning`, `angles` and `bounds`.
"""

from . import line, rays
from .angles import Angles
from .bounds import KNOWN_SIGMA_DF, checked_constant, checked_level
from .constants import constants_for, coverage_probability, critical_constants
from .integrator import ValueAndGradient
from .problem import (
    CRITERIA,
    SIDES,
    Constants,
    Criterion,
    Problem,
    Side,
    noncentrality,
    stretch_and_shift,
    validate,
)
from .search import solve_level
