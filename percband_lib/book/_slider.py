"""A figure with sliders. Every frame is computed here; the browser only draws."""

import base64
import html
import io
import itertools
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from importlib.resources import files
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ._layers import Dots, Layer, Panel
from ._style import INK, STYLE

Frame = tuple[Sequence[Layer], str]

MOST_FRAMES = 2000
GRID = 2000  # points are sent as whole numbers, in steps of 1/GRID of the panel


@dataclass(frozen=True)
class Control:
    """A slider: its label, the values it can take, and the one it starts at."""

    label: str
    values: Sequence[Any]
    _: KW_ONLY
    start: Any

    def __post_init__(self) -> None:
        if self.start not in list(self.values):
            raise ValueError(f"start is {self.start!r}; choose one of {list(self.values)}")

    @property
    def start_index(self) -> int:
        """The position of the starting value."""
        return list(self.values).index(self.start)

    @property
    def texts(self) -> list[str]:
        """The values as the reader sees them."""
        return [value if isinstance(value, str) else f"{value:g}" for value in self.values]


@dataclass(frozen=True, repr=False)
class SliderFigure:
    """One figure three ways: live, still, and as numbers that a test can compare."""

    html: str
    png: bytes
    digest: str

    def __repr__(self) -> str:
        return self.digest

    def _repr_html_(self) -> str:
        return self.html

    def _repr_png_(self) -> bytes:
        return self.png


def slider(
    frame: Callable[..., Frame],
    *,
    controls: Mapping[str, Control],
    panels: Sequence[Panel],
    alt: str,
) -> SliderFigure:
    """Make a figure with sliders, to show as the last line of a cell.

    It needs no kernel and no network. Where scripts do not run, as in print,
    it shows a still picture of the starting frame.

    Parameters
    ----------
    frame : callable
        Called with one keyword for each control, at every combination of their
        values. Returns a list of lines, fills and dots, and a line of text.
    controls : mapping of str to Control
        The sliders, by keyword.
    panels : sequence of Panel
        One or two pairs of axes. Their labels, like all the figure's, are plain text.
    alt : str
        What the figure shows, for a reader who cannot see it.

    Examples
    --------
    >>> from percband_lib import book
    >>> def frame(slope):
    ...     return [book.Line([0, 1], [0, slope])], f"It rises by {slope}."
    >>> book.slider(
    ...     frame,
    ...     controls={"slope": book.Control("Slope", [0, 1], start=1)},
    ...     panels=[book.Panel(xlabel="x", ylabel="y", xlim=(0, 1), ylim=(0, 1))],
    ...     alt="A line that grows steeper.",
    ... )
    0 | 0.7071 | It rises by 0.
    1 | 1.0000 | It rises by 1.
    """
    sliders = list(controls.values())
    shape = [len(control.values) for control in sliders]
    if np.prod(shape) > MOST_FRAMES:
        raise ValueError(f"controls make {np.prod(shape)} frames; use at most {MOST_FRAMES}")
    frames = [
        frame(**dict(zip(controls, values, strict=True)))
        for values in itertools.product(*(control.values for control in sliders))
    ]
    for layer in (layer for layers, _ in frames for layer in layers):
        if layer.panel not in range(len(panels)):
            raise ValueError(f"panel is {layer.panel}; use 0 to {len(panels) - 1}")

    start = int(np.ravel_multi_index([control.start_index for control in sliders], shape))
    png = _still(frames[start], sliders, panels)
    # With "<" escaped, no text can end the script element.
    data = json.dumps(_pack(frames, sliders, panels, alt), separators=(",", ":"))
    data = data.replace("<", r"\u003c")
    assets = files(__package__)
    page = (
        '<div class="pb-slider">'
        f'<img alt="{html.escape(alt)}" width="680" '
        f'src="data:image/png;base64,{base64.b64encode(png).decode()}">'
        f'<script type="application/json">{data}</script>'
        f"<style>{(assets / 'slider.css').read_text('utf-8')}</style>"
        f"<script>{(assets / 'slider.js').read_text('utf-8')}</script></div>"
    )
    return SliderFigure(page, png, _digest(frames, sliders, panels))


def _digest(frames: list[Frame], sliders: list[Control], panels: Sequence[Panel]) -> str:
    """List each frame's setting, a number that moves with any of its points, and its text.

    The number sums the layers' root mean square distances from the panel's corner.
    Unlike a hash, it is the same on machines that differ in the last digits.
    """
    lines = []
    settings = itertools.product(*(control.texts for control in sliders))
    for setting, (layers, readout) in zip(settings, frames, strict=True):
        total = 0.0
        for layer in layers:
            squares = np.sum(layer.positions(panels[layer.panel]) ** 2, axis=1)
            squares = squares[np.isfinite(squares)]
            total += np.sqrt(squares.mean()) if squares.size else 0.0
        lines.append(f"{', '.join(setting)} | {total:.4f} | {readout}")
    return "\n".join(lines)


def _pack(
    frames: list[Frame], sliders: list[Control], panels: Sequence[Panel], alt: str
) -> dict[str, Any]:
    """Gather what slider.js needs. A layer that several frames share is sent once."""
    shapes: dict[str, int] = {}

    def index(layer: Layer) -> int:
        color = to_hex(layer.color)
        shape = {
            "kind": type(layer).__name__,
            "label": layer.label,
            "color": "currentColor" if color == INK else color,
            "linestyle": layer.linestyle,
            "panel": int(layer.panel),
            "radius": layer.radius if isinstance(layer, Dots) else 0,
            "pieces": _steps(layer, panels[layer.panel]),
        }
        return shapes.setdefault(json.dumps(shape), len(shapes))

    indexed = [[[index(layer) for layer in layers], readout] for layers, readout in frames]
    return {
        "alt": alt,
        "grid": GRID,
        "controls": [{"label": c.label, "texts": c.texts, "start": c.start_index} for c in sliders],
        "panels": [_axes(panel) for panel in panels],
        "frames": indexed,
        "layers": [json.loads(shape) for shape in shapes],
    }


def _steps(layer: Layer, panel: Panel) -> list[list[int]]:
    """Return each unbroken piece as steps dx, dy, dx, dy, ..., which are short to write."""
    points = layer.positions(panel)
    finite = np.isfinite(points.sum(axis=1))
    pieces = []
    for rows in np.split(np.arange(len(points)), np.flatnonzero(~finite)):
        whole = np.rint(GRID * points[rows[finite[rows]]].clip(-1e4, 1e4)).astype(int)
        if len(whole):
            pieces.append(np.diff(whole, axis=0, prepend=0).ravel().tolist())
    return pieces


def _axes(panel: Panel) -> dict[str, Any]:
    axes = asdict(panel)
    for name, (low, high) in {"x": panel.xlim, "y": panel.ylim}.items():
        ticks = np.round(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high), 12)
        axes[f"{name}lim"] = [float(low), float(high)]
        axes[f"{name}ticks"] = [tick for tick in ticks.tolist() if low <= tick <= high]
    return axes


def _still(frame: Frame, sliders: list[Control], panels: Sequence[Panel]) -> bytes:
    layers, readout = frame
    setting = ";  ".join(f"{c.label}: {c.texts[c.start_index]}" for c in sliders)
    with mpl.rc_context({**STYLE, "text.parse_math": False}):
        figure = Figure(figsize=(6.8, 4.4))
        axes = figure.subplots(1, len(panels), squeeze=False)[0]
        for ax, panel in zip(axes, panels, strict=True):
            ax.set(xlabel=panel.xlabel, ylabel=panel.ylabel, xlim=panel.xlim, ylim=panel.ylim)
            ax.set(title=panel.title, aspect="equal" if panel.equal else "auto")
        for layer in layers:
            layer.draw(axes[layer.panel])
        entries = {
            label: handle
            for ax in axes
            for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
        }
        if entries:
            figure.legend(entries.values(), entries, loc="outside lower center", ncols=3)
        figure.suptitle(f"{setting}\n{readout}", fontsize=10, wrap=True)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=200)
    return buffer.getvalue()
