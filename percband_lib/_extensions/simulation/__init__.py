"""A check of a band's level from raw data: draw responses, refit, and look for a miss.

Nothing here uses a pivot, a region or a `Curve`, so the check is independent of the engine.
"""

from .refits import simulate_coverage
