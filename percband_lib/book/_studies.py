"""A figure in which the reader draws the next study, and a tally counts the verdicts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from percband_lib._core import Record

from ._figure import Control, DrivenFigure, Layout
from ._layers import Layer, Panel
from ._recipe import Recipe

Study = Callable[..., tuple[Sequence[Layer], Mapping[str, Any]]]

STILL_STUDIES = 2000  # behind the tally of the still picture
OTHER_STUDIES = 50  # behind the digest of each other setting
STILL_MARKS = 400


def studies(
    study: Study,
    *,
    panels: Sequence[Panel],
    alt: str,
    level: float,
    controls: Mapping[str, Control] | None = None,
) -> DrivenFigure:
    """Make a figure with the buttons "New study" and "Run 100", to show as a cell's last line.

    The browser repeats the arithmetic of `study` with fresh random numbers, so the figure needs
    no kernel and no network. In print it shows one study and the tally of 2,000.

    Parameters
    ----------
    study : callable
        Called with a random generator, and one keyword for each control. Returns a list of
        layers, and a dictionary of verdicts such as ``{"The band holds": held}``. It may use only
        plain NumPy on what the generator gives it; anything else raises an error that lists
        what is allowed.
    panels : sequence of Panel
        One or two pairs of axes. A single panel gets a chart of the running tally beside it.
    alt : str
        What the figure shows, for a reader who cannot see it.
    level : float
        The share of studies that is promised, which the chart marks.
    controls : mapping of str to Control, optional
        Sliders or menus, by keyword. Moving one starts the tally again.

    Examples
    --------
    >>> from percband_lib import book
    >>> def study(rng):
    ...     y = rng.standard_normal(4)
    ...     return [book.Dots([1, 2, 3, 4], y)], {"Within 0.98": abs(y.mean()) < 0.98}
    >>> panel = book.Panel(xlabel="Result", ylabel="y", xlim=(0, 5), ylim=(-3, 3))
    >>> figure = book.studies(study, panels=[panel], alt="Four dots.", level=0.95)
    >>> "of 2,000 studies" in repr(figure)
    True
    """
    if not 0 < level < 1:
        raise ValueError(f"level is {level}; give a share between 0 and 1")
    layout = Layout(controls or {}, panels, alt)
    settings = layout.settings()
    constants: dict[tuple[float | str, ...], int] = {}
    recipes = [_record(study, setting, layout, Recipe(constants)) for setting in settings]
    frames = [
        _simulate(study, setting, STILL_STUDIES if setting == layout.start else OTHER_STUDIES)
        for setting in settings
    ]
    png = layout.still(*frames[settings.index(layout.start)])
    content = {"level": float(level), "constants": list(constants), "frames": recipes}
    return DrivenFigure(layout.html(png, content), png, layout.digest(frames))


def _record(study: Study, setting: Record, layout: Layout, recipe: Recipe) -> dict:
    layers, verdicts = study(recipe, **setting)
    layout.check(layers)
    if not verdicts or any(np.size(verdict) != 1 for verdict in verdicts.values()):
        raise ValueError("study must return at least one verdict, each a single true or false")
    return {
        "layers": [
            {**layer.looks(), "x": recipe.step_of(layer.x), "y": recipe.step_of(layer.y)}
            for layer in layers
        ],
        "verdicts": [[name, recipe.step_of(verdict)] for name, verdict in verdicts.items()],
        "recipe": recipe.steps,
    }


def _simulate(study: Study, setting: Record, count: int) -> tuple[list[Layer], str]:
    """Return the layers of the first study with a miss, and the tally of them all."""
    rng = np.random.default_rng(0)
    runs = [study(rng, **setting) for _ in range(count)]
    layers, verdicts = next((run for run in runs if not all(run[1].values())), runs[0])
    shown = list(layers)
    for i, layer in enumerate(layers):
        if layer.keep:
            earlier = [run[0][i] for run in runs[:STILL_MARKS]]
            x = np.concatenate([np.append(each.x, np.nan) for each in earlier])
            y = np.concatenate([np.append(each.y, np.nan) for each in earlier])
            shown[i] = replace(layer, x=x, y=y)
    shares = {name: np.mean([run[1][name] for run in runs]) for name in verdicts}
    tally = [f"{name} in {share:.1%} of {count:,} studies." for name, share in shares.items()]
    return shown, "\n".join(tally)
