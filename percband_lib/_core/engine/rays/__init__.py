"""The estimated integrator, for polynomials and several covariates: randomised quasi-Monte Carlo.

The band holds when -c2 <= e(x) · V <= c1 for every x, with e(x) a unit vector. `suprema` finds
the worst x exactly, `integrals` integrates over V, and `refine` adds points until that is precise.
"""

from .integrals import directions, mean_and_error, sobol_points, unit_ball
from .refine import allowed_error, estimated_constants, estimated_coverage
from .suprema import domain_of
