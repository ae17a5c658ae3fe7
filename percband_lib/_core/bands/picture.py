"""The picture of a band."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..show import figures
from ..show.text import short
from .guarantee import CheckedBand

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw(
    band: CheckedBand, ax: Axes | None, label: str | None, colour: Any, has_data: bool
) -> Axes:
    fit, words, names = band.fit, band._words, band.fit._names
    if fit.design.degree:
        band._check_one_x("plot")
    ax, group = ax or figures.new_axes(), "" if fit.group is None else short(fit.group)
    labels = [text + (group and f" ({group})") for text in (words.estimate, words.limits)]
    if label is not None:
        labels = [str(label), "_nolegend_"]
    if failed := band._failed_checks:
        labels[label is None] += f"\nfailed check: {', '.join(failed)}"
    x_of_data: Any = fit.x
    if not fit.design.degree:
        x = figures.next_column(ax, group) + np.array([-0.3, 0.3])
        curves = [np.repeat(y, 2) for y in band.evaluate().values()]
        x_of_data, names[0] = np.full(int(fit._count), x.mean()), ""
    else:
        x = band._spread_over_domain(201)
        curves = list(band.evaluate(x).values())
    colour = figures.draw_band(ax, x, curves, labels, colour)
    if band._limits.scale:
        names[1] = words.subject
    elif has_data and fit.y is not None:
        figures.draw_data(ax, x_of_data, fit.y, fit._censored, colour if group else None)
        if fit._starts is not None:
            intervals = np.unique(np.c_[x_of_data, fit._starts, fit.y], axis=0).T
            ax.vlines(*intervals, color="0.4", alpha=0.5, linewidth=1, label="_interval")
    figures.label_axes(ax, names, [fit.x_scale, band._scale.name])
    legend = ax.legend(loc="upper left" if curves[0][-1] > curves[0][0] else "upper right")
    for text in legend.get_texts() if group or label else ():
        text.set(fontsize="small", **figures.plain_text())
    return ax
