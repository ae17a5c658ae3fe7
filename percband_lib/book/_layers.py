"""What a driven figure is drawn from: panels, and the lines, fills and marks in them."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from numpy.typing import ArrayLike, NDArray

from percband_lib._core import Interval, Record, frozen
from percband_lib._core.show.figures import BLUE, INK


@dataclass(frozen=True, kw_only=True)
class Panel:
    """A pair of axes, fixed for all frames. With `equal`, both have the same scale."""

    xlabel: str
    ylabel: str
    xlim: Interval
    ylim: Interval
    title: str = ""
    equal: bool = False

    def __post_init__(self) -> None:
        for name, (low, high) in {"xlim": self.xlim, "ylim": self.ylim}.items():
            if not -np.inf < low < high < np.inf:
                raise ValueError(f"{name} is {(low, high)}; give two finite, increasing numbers")


@frozen
class Layer:
    """Points in the units of one panel. A point with a NaN separates two pieces."""

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    label: str = ""
    color: str = BLUE
    linestyle: Literal["-", "--", "-.", ":"] = "-"
    panel: int = 0
    keep: bool = False  # in a figure of studies, whether the marks of earlier ones stay

    def __post_init__(self) -> None:
        if np.size(self.x) != np.size(self.y):
            raise ValueError(
                f"x has {np.size(self.x)} values and y has {np.size(self.y)}; give as many of each"
            )

    def positions(self, panel: Panel) -> NDArray[np.float64]:
        """Return one row for each point, scaled so that the panel is the unit square."""
        points = np.column_stack([np.ravel(self.x), np.ravel(self.y)]).astype(float)
        low, high = np.transpose([panel.xlim, panel.ylim])
        return (points - low) / (high - low)

    def looks(self) -> Record:
        """Return all but the points, for the browser."""
        color = to_hex(self.color)
        return {
            "kind": type(self).__name__,
            "label": self.label,
            "color": "currentColor" if color == INK else color,
            "linestyle": self.linestyle,
            "panel": int(self.panel),
            "keep": self.keep,
            "radius": self.radius,
        }

    @property
    def radius(self) -> float:
        """The radius of a dot in pixels: small for a cloud, so that it hides nothing."""
        return 1.5 if self.keep or np.size(self.x) > 50 else 3.5

    def draw(self, ax: Axes) -> None:
        """Draw the layer in the still picture."""
        raise NotImplementedError


class Line(Layer):
    """A curve through the points (x, y), with a `label`, `color`, `linestyle` and `panel`."""

    def draw(self, ax: Axes) -> None:
        ax.plot(self.x, self.y, color=self.color, linestyle=self.linestyle, label=self.label)


class Fill(Layer):
    """A shaded shape with the outline (x, y). It takes the options of a line."""

    def draw(self, ax: Axes) -> None:
        shade = (self.color, 0.2)
        ax.fill(self.x, self.y, fc=shade, ec=self.color, ls=self.linestyle, label=self.label)


class Dots(Layer):
    """A dot at each point (x, y). It takes the options of a line."""

    def draw(self, ax: Axes) -> None:
        size = 2 * self.radius
        ax.plot(self.x, self.y, "o", ls="", ms=0.72 * size, color=self.color, label=self.label)


class Crosses(Layer):
    """A cross at each point (x, y), to mark a miss. It takes the options of a line."""

    def draw(self, ax: Axes) -> None:
        ax.plot(self.x, self.y, "x", ls="", ms=6, mew=1.5, color=self.color, label=self.label)


def between(x: Any, lower: Any, upper: Any, **options: Any) -> Fill:
    """Return the fill between two curves. It takes the options of a line."""
    return Fill(np.concatenate([x, x[::-1]]), np.concatenate([lower, upper[::-1]]), **options)
