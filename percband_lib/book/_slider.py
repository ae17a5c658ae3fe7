"""A figure with sliders. Every frame is computed here; the browser only draws."""

import json
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from percband_lib._core import Record

from ._figure import Control, DrivenFigure, Layout
from ._layers import Layer, Panel

Frame = tuple[Sequence[Layer], str]

GRID = 2000  # points are sent as whole numbers, in steps of 1/GRID of the panel


def slider(
    frame: Callable[..., Frame],
    *,
    controls: Mapping[str, Control],
    panels: Sequence[Panel],
    alt: str,
) -> DrivenFigure:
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
    layout = Layout(controls, panels, alt)
    settings = layout.settings()
    frames = [frame(**setting) for setting in settings]
    for layers, _ in frames:
        layout.check(layers)
    png = layout.still(*frames[settings.index(layout.start)])
    return DrivenFigure(layout.html(png, _pack(frames, panels)), png, layout.digest(frames))


def _pack(frames: list[Frame], panels: Sequence[Panel]) -> Record:
    """Gather the frames for the browser. A layer that several of them share is sent once."""
    shapes: dict[str, int] = {}

    def index(layer: Layer) -> int:
        shape = {**layer.looks(), "pieces": _steps(layer, panels[layer.panel])}
        return shapes.setdefault(json.dumps(shape), len(shapes))

    indexed = [[[index(layer) for layer in layers], readout] for layers, readout in frames]
    return {"grid": GRID, "frames": indexed, "layers": [json.loads(shape) for shape in shapes]}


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
