"""A fit answers a statement with limits, and the three together are a `Band`.

On the marked path: `statements`, `limits`, `curve`, `base` and `percentile`. Beside it:

    pointwise                limits for a percentile at one x
    crossings, grid, width   where a limit meets a level, and how wide a band is
    guarantee, report        what a band promises, and its summary
    curves, picture, band    what `evaluate` returns, what `plot` draws, and `Band`
"""

from . import report
from .band import Band, answer
from .curve import Curve
from .grid import OnGrid
from .limits import Level, Limit, Limits, answers, coverage_row, limits_of
from .percentile import percentile_band
from .pointwise import PointwiseBand, pointwise_band
from .statements import Percentile, Pointwise, Statement, Words
from .width import mean_w, width_row
