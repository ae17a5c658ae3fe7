"""Checks of a fit's assumptions, which every band from raw data carries as `diagnostics`.

codes      the kinds of diagnostic that a band can have
rounding   the step to which results were rounded
evidence   the tests, on the residuals of any model
findings   what a failed test says, and its remedy
"""

from .codes import BandCode
from .evidence import FALSE_ALARMS
from .findings import InForce, advice, check_domain, check_residuals
from .rounding import rounding_steps
