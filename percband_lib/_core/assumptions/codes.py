"""The diagnostics of a band."""

from .. import Code


class BandCode(Code):
    CENSORING = "Results pile up at the largest or smallest value, beyond what rounding explains."
    CURVATURE = "The fit misses the means of replicates, or needs a higher term."
    UNEQUAL_VARIANCE = "The spread changes with x, or differs between groups."
    NON_NORMAL = "The residuals do not have the model's shape, or y takes only a few values."
    EXTRAPOLATION = "The domain goes beyond the data by more than half of their range."
    SUBSTITUTED = "Values were substituted for results below a limit, so no level is promised."
    FEW_RESULTS = "A changing spread is estimated from fewer than 15 measured results."
    UNBOUNDED = "The data do not bound one side of the band."
    ONE_TIME_POINT = "A batch has results at only one time or x, and so has no slope."
