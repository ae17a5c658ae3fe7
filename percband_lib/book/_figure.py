"""What every driven figure shares: its controls, its still picture, and its HTML."""

import base64
import html
import io
import itertools
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from importlib.resources import files
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from percband_lib._core import Record, frozen

from ._layers import Layer, Panel
from ._style import STYLE

MOST_FRAMES = 2000
MODULES = ("draw.js", "recipe.js", "studies.js", "figure.js")  # each imports only earlier ones


@dataclass(frozen=True)
class Control:
    """A slider, or with `menu` a list to choose from: its label, its values, and the first."""

    label: str
    values: Sequence[Any]
    _: KW_ONLY
    start: Any
    menu: bool = False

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


@frozen
class DrivenFigure:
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


@frozen
class Layout:
    """The parts of a figure that are the same in every frame."""

    controls: Mapping[str, Control]
    panels: Sequence[Panel]
    alt: str

    def settings(self) -> list[Record]:
        """Return every combination of the controls' values, in the order of the frames."""
        values = [control.values for control in self.controls.values()]
        if (count := np.prod([len(each) for each in values])) > MOST_FRAMES:
            raise ValueError(f"controls make {count} frames; use at most {MOST_FRAMES}")
        return [dict(zip(self.controls, each, strict=True)) for each in itertools.product(*values)]

    @property
    def start(self) -> Record:
        """The setting that the figure opens with."""
        return {key: control.start for key, control in self.controls.items()}

    def check(self, layers: Sequence[Layer]) -> None:
        """Refuse a layer whose panel does not exist."""
        for layer in layers:
            if layer.panel not in range(len(self.panels)):
                raise ValueError(f"panel is {layer.panel}; use 0 to {len(self.panels) - 1}")

    def digest(self, frames: Sequence[tuple[Sequence[Layer], str]]) -> str:
        """List each frame's setting, a number that moves with any of its points, and its text.

        The number sums the layers' root mean square distances from the panel's corner.
        Unlike a hash, it is the same on machines that differ in the last digits.
        """
        lines = []
        settings = itertools.product(*(control.texts for control in self.controls.values()))
        for setting, (layers, readout) in zip(settings, frames, strict=True):
            total = 0.0
            for layer in layers:
                squares = np.sum(layer.positions(self.panels[layer.panel]) ** 2, axis=1)
                squares = squares[np.isfinite(squares)]
                total += np.sqrt(squares.mean()) if squares.size else 0.0
            lines.append(f"{', '.join(setting)} | {total:.4f} | {readout}")
        return "\n".join(lines)

    def still(self, layers: Sequence[Layer], readout: str) -> bytes:
        """Draw one frame as a PNG, for print and for pages without scripts."""
        setting = ";  ".join(f"{c.label}: {c.texts[c.start_index]}" for c in self.controls.values())
        with mpl.rc_context({**STYLE, "text.parse_math": False}):
            figure = Figure(figsize=(6.8, 4.4))
            axes = figure.subplots(1, len(self.panels), squeeze=False)[0]
            for ax, panel in zip(axes, self.panels, strict=True):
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
            figure.suptitle(f"{setting}\n{readout}".strip(), fontsize=10, wrap=True)
            buffer = io.BytesIO()
            figure.savefig(buffer, format="png", dpi=200)
        return buffer.getvalue()

    def html(self, png: bytes, content: Record) -> str:
        """Return the element that web/figure.js brings to life, with all that it needs."""
        controls = [
            {"label": c.label, "texts": c.texts, "start": c.start_index, "menu": c.menu}
            for c in self.controls.values()
        ]
        panels = [_axes(panel) for panel in self.panels]
        data = {"alt": self.alt, "controls": controls, "panels": panels, **content}
        packed = html.escape(json.dumps(data, separators=(",", ":")), quote=False)
        packed = packed.replace("'", "&#39;")
        return (
            f"<style>{_web('figure.css')}</style><pb-figure data-figure='{packed}'>"
            f'<img alt="{html.escape(self.alt)}" width="680" '
            f'src="data:image/png;base64,{base64.b64encode(png).decode()}">'
            f"</pb-figure><script>{script()}</script>"
        )


def script() -> str:
    """Join the modules into one plain script, since a page opened from disk cannot import any."""
    code = "".join(map(_web, MODULES))
    code = re.sub(r"^import .*\n|^export ", "", code, flags=re.MULTILINE)
    return f'(() => {{\n"use strict";\n{code}}})();\n'


def _web(name: str) -> str:
    return (files(__package__) / "web" / name).read_text("utf-8")


def _axes(panel: Panel) -> Record:
    axes = asdict(panel)
    for name, (low, high) in {"x": panel.xlim, "y": panel.ylim}.items():
        ticks = np.round(MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high), 12)
        axes[f"{name}lim"] = [float(low), float(high)]
        axes[f"{name}ticks"] = [tick for tick in ticks.tolist() if low <= tick <= high]
    return axes
