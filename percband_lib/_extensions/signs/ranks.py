"""One sample: the number of results below the true percentile is binomial, so ranks give limits."""

from math import ceil, inf, isinf, log, log1p

import numpy as np
from scipy.special import bdtr

from percband_lib._core.assumptions import BandCode
from percband_lib._core.bands import Curve, Level, Limits, Percentile

from .estimate import QuantileFit


def by_ranks(fit: QuantileFit, asked: Percentile) -> Limits:
    """A censored result counts wherever it would make the limit wider, so it can do no harm."""
    y, n, missed, notes = fit._data.response, len(fit._data.y), 0.0, []
    limits, ranks = {"lower": Level(-inf), "upper": Level(inf)}, {}
    # The upper limit is the lower limit of -y, for the other tail.
    for side, sign, share in ("lower", 1, asked.quantile), ("upper", -1, 1 - asked.quantile):
        if side not in asked.sides:
            continue
        fewer = np.r_[0.0, bdtr(np.arange(n), n, share)]  # That fewer than r results lie beyond it.
        rank = int(np.searchsorted(fewer, asked.tail, side="right")) - 1
        ordered = np.sort(np.r_[-inf, np.where(fit._censored == -sign, -inf, sign * y)])
        limits[side] = Level(sign * ordered[rank])
        missed = missed + fewer[rank]
        ranks[f"{side} rank"] = f"{rank} from the {'smallest' if sign > 0 else 'largest'}"
        if isinf(ordered[rank]):
            needed = ceil(log(asked.tail) / log1p(-share))
            cause = f"{n} results are too few for the {asked.quantile:.12g} quantile"
            cause += f". It would take {needed:,}"
            notes.append(
                BandCode.UNBOUNDED(
                    f"The {side} limit is unbounded: "
                    f"{'it falls among the censored results' if rank else cause}."
                )
            )
    details = {"method": "order statistics", **ranks, "true level": f"at least {1 - missed:.4%}"}
    if (fit._censored * (y - fit._standard[0]) <= 0)[fit._censored != 0].any():
        details["estimate"] = "only a bound, since censored results may lie on either side of it"
    return Limits(
        Curve(fit),
        limits["lower"],
        limits["upper"],
        details,
        {"coverage": 1 - missed},
        diagnostics=tuple(notes),
    )
