"""The picture of a band."""

from typing import Any

import numpy as np

from .. import Axes, short
from ..show import figures
from .guarantee import CheckedBand


def draw(
    band: CheckedBand, ax: Axes | None, label: str | None, colour: Any, has_data: bool
) -> Axes:
    fit = band.fit
    if fit.design.degree:
        band._check_one_x("plot")
    ax = ax or figures.new_axes()
    group = "" if fit.group is None else short(fit.group)
    draw_curves(band, ax, group, colour, label, has_data)
    for axis, name in zip((ax.xaxis, ax.yaxis), axis_names(band, *fit._names), strict=True):
        if not axis.get_label_text():
            axis.set_label_text(name, **figures.plain_text())
    if not fit.design.degree:  # The legend stands in the space on the right.
        ax.set_xlim(-0.7, len(ax.get_xticks()) + 1.2)
    legend = ax.legend(loc="best")
    for text in legend.get_texts() if group or label else ():
        text.set(fontsize="small", **figures.plain_text())
    return ax


def axis_names(band: CheckedBand, x_name: str, y_name: str) -> tuple[str, str]:
    """One sample has no x, and a proportion is not in the units of y."""
    y_name = band._words.subject if band._limits.scale else y_name
    return x_name if band.fit.design.degree else "", y_name


def draw_curves(
    band: CheckedBand,
    ax: Axes,
    group: str,
    colour: Any,
    label: str | None = None,
    has_data: bool = True,
) -> None:
    """Everything inside the axes, labelled for a legend."""
    fit, words = band.fit, band._words
    of_estimate, of_limits = (
        text + (group and f" ({group})") for text in (words.estimate, words.limits)
    )
    failed = "\nfailed check: " + ", ".join(band._failed_checks) if band._failed_checks else ""
    if label is not None:
        of_estimate = f"{label}{failed}"
        of_limits = "_nolegend_"
    if fit.design.degree:
        x_of_data: Any = fit.x
        x = band._spread_over_domain(201)
        estimate, *limits = band.evaluate(x).values()
    else:
        x = figures.next_column(ax, group) + np.array([-0.3, 0.3])
        estimate, *limits = (np.repeat(y, 2) for y in band.evaluate().values())
        x_of_data = np.full(int(fit._count), x.mean())
    marker = "_" if x[0] == x[-1] else None
    colour = ax.plot(x, estimate, marker=marker, label=of_estimate, color=colour)[0].get_color()
    # An open side is infinite, and is shaded from the estimate.
    ax.fill_between(x, *np.where(np.isfinite(limits), limits, estimate), fc=colour, alpha=0.15)
    for limit in limits:
        if np.isfinite(limit).any():
            ax.plot(x, limit, "--", color=colour, lw=1, marker=marker, label=of_limits + failed)
            of_limits = "_nolegend_"
    if has_data and fit.y is not None and not band._limits.scale:
        censored = np.broadcast_to(fit._censored, len(fit.y))
        figures.draw_data(
            ax, x_of_data, fit.y, censored, {"color": colour} if group else {"label": "data"}
        )
        if fit._starts is not None:
            intervals = np.unique(np.c_[x_of_data, fit._starts, fit.y], axis=0).T
            ax.vlines(*intervals, color="0.4", alpha=0.5, linewidth=1, label="interval")
    for which, scale in ("x", fit.x_scale), ("y", band._scale.name):
        if scale == "log":
            figures.log_axis(ax, which)
