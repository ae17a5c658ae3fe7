"""Drawing a band."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._band import Band


def plot_band(band: Band, ax: Axes | None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots()
    low, high = _visible_domain(band)
    x = np.linspace(low, high, 201)
    curves = band.evaluate(x)
    marker = "_" if low == high else None
    label = f"estimated {band.quantile:g} quantile"
    (line,) = ax.plot(x, curves.estimate, marker=marker, label=label)
    colour = line.get_color()

    kind = "band" if band.side == "two-sided" else f"{band.side} limit"
    label = f"{100 * band.confidence_level:g}% simultaneous {kind}"
    lower = curves.estimate if band.side == "upper" else curves.lower
    upper = curves.estimate if band.side == "lower" else curves.upper
    ax.fill_between(x, lower, upper, color=colour, alpha=0.15, linewidth=0)
    for limit in (curves.lower, curves.upper):
        if np.isfinite(limit).all():
            ax.plot(x, limit, color=colour, linestyle="--", linewidth=1, marker=marker, label=label)
            label = "_nolegend_"

    fit = band.fit
    if fit.x is not None and fit.y is not None:
        many = len(fit.x) > 500
        size = 1 if many else 4
        ax.plot(fit.x, fit.y, "o", color="0.4", ms=size, rasterized=many, zorder=1.5, label="data")
    ax.set_xlabel(ax.get_xlabel() or "x")
    ax.set_ylabel(ax.get_ylabel() or "y")
    rising = curves.estimate[-1] > curves.estimate[0]
    ax.legend(loc="upper left" if rising else "upper right")
    return ax


def _visible_domain(band: Band) -> tuple[float, float]:
    """The domain, with an infinite end brought in to a little beyond the data."""
    design = band.fit.design
    low, high = band.domain
    reach = 3 * math.sqrt(design.sxx / design.n)
    if math.isinf(low):
        low = min(design.mean, high) - reach
    if math.isinf(high):
        high = max(design.mean, band.domain[0]) + reach
    return low, high
