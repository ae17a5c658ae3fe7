"""Exact simultaneous confidence bands for a percentile line in linear regression.

Data flow one way, and each module imports only from those before it:

    _design, _fit, _forms     the data, reduced to what a band needs
    _pivot, _region, _problem the pivot's distribution and the region where the band holds
    _panels, _coverage        the region's probability
    _level, _pair, _optimal   the constants with the exact level, and the best of them
    _curved                   the same by quasi-Monte Carlo, for more than two coefficients
    _constants, _band         the public results
    _plot, _summary, _simulate, theory, stability
"""

from . import datasets, stability, theory
from ._band import Band, percentile_band
from ._constants import coverage_probability, critical_constants
from ._design import Design
from ._fit import Fit, fit_linear
from ._forms import FORMS, Form
from ._reading import Table, read_table
from ._request import Constants
from ._simulate import simulate_coverage
from ._version import __version__

__all__ = [
    "FORMS",
    "Band",
    "Constants",
    "Design",
    "Fit",
    "Form",
    "Table",
    "__version__",
    "coverage_probability",
    "critical_constants",
    "datasets",
    "fit_linear",
    "percentile_band",
    "read_table",
    "simulate_coverage",
    "stability",
    "theory",
]
