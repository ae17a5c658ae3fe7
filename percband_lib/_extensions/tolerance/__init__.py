"""Two-sided tolerance bands: a third integral behind the one search.

offset    how far off an interval's centre may be, if it is to hold the proportion
setting   a request, checked
sigma     the outer integral, over the estimate of σ
strips    the exact integrator for a line, and its volume
worst     the worst x of a polynomial or a box, for each simulated fit
draws     the estimated integrator, for more than two coefficients
shape     the best shape
band      tolerance_band and its result
"""

from .band import Content, ToleranceBand, tolerance_band
from .setting import CRITERIA, KINDS
