"""Constants for polynomials and several covariates, by randomised quasi-Monte Carlo.

The band holds when -c2 <= w(x) · V <= c1 for every x, with w(x) a unit vector. `_domains` finds
the supremum over x exactly, `_rays` integrates over V, and `_solve` searches for the constants.
"""

from ._solve import constants, coverage

__all__ = ["constants", "coverage"]
