"""A band for a percentile line that assumes no distribution: the sign test, inverted.

If the γ-percentile is a line, each result lies below it with probability γ, whatever the shape
and the spread of the errors. So a statistic of those signs has a known distribution, and the lines
that it does not reject are a confidence set (Chernozhukov, Hansen and Jansson 2009).

    signs      the statistic, and its critical value
    envelope   the lowest and the highest of the lines that it accepts
    estimate   the quantile-regression line
    ranks      the same for one sample, where the limits are order statistics
    band       distribution_free_band
"""

from .band import distribution_free_band
