"""Shelf life from stability data: for the mean, as in ICH Q1E, or for a percentile.

_options, _sample, _codes   the request, the results, and the kinds of diagnostic
_models/                    fixed, random or censored: each has its limits, tests and guarantee
_rules/                     from limits to an estimate, a proposal, flags and release limits
_findings, _analysis        what one analysis finds, and how
_report/                    its sentences, tables and plots
_shelf_life, _from_file     shelf_life, and the same for results that were read
_study/                     every attribute of a product
_for_command                all that the command uses
"""

from .findings import BatchResult
from .models import LackOfFit, Variation
from .rules.flags import Flag
from .rules.planning import assurance
from .rules.release import ReleaseLimits
from .shelf_life import ShelfLife, shelf_life
from .study import Analysis, Study, study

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
