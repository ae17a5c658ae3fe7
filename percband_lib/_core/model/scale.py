"""The scales on which x and y are fitted. Those for y are increasing, and keep limits in order."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import Array

XScale = Literal["linear", "log", "sqrt", "arrhenius", "arrhenius-K", "arrhenius-F"]
_UNIT = re.compile(
    r"(k(?=elvin)|f(?=ahrenheit))|(?:[(\[°º]|deg|temp|[,_ /](?=.\s*$))([kf])(?![a-z])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Scale:
    name: str
    formula: str  # With {} for the variable.
    needs: str  # What a value must be, in words.
    least: float
    _forward: Callable[..., Any]
    _back: Callable[..., Any]

    def forward(self, values: ArrayLike) -> Array:
        """From the user's units to the fit's. What the scale cannot take is not finite."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._forward(np.asarray(values, dtype=float))

    def back(self, values: ArrayLike) -> Array:
        with np.errstate(over="ignore", divide="ignore"):
            return self._back(np.asarray(values, dtype=float))

    def first_refused(self, values: Array) -> int | None:
        """The index of the first of these finite values that the scale cannot take."""
        refused = np.flatnonzero(~np.isfinite(self.forward(values)))
        return int(refused[0]) if refused.size else None

    def remedy(self, name: str) -> str:
        """To leave out the lowest results would bias the fit."""
        if name == "y":
            return "if it was not detected, give its detection limit as a censored result."
        return "correct that value, or use another scale."

    def checked(self, name: str, values: Array) -> Array:
        """`forward`, for values of which the scale must take every one."""
        if (i := self.first_refused(values)) is not None:
            raise ValueError(
                f"{name}[{i}] is {values.flat[i]:.12g}, but the {self.name} scale needs every "
                f"{name} to be {self.needs}; {self.remedy(name)}"
            )
        return self.forward(values)


def _arrhenius(name: str, unit: str, zero: float, degrees: float = 1.0) -> Scale:
    """1/kelvin, from a unit with this absolute `zero`, in which a kelvin has so many `degrees`."""
    formula = f"[{degrees:g}/({{}} + {-zero:g})]" if zero else "[1/{}]"
    ways = partial(_per_kelvin, zero, degrees), partial(_temperature, zero, degrees)
    return Scale(name, formula, f"above {zero:g} ({unit})", zero + 0.001, *ways)


def _per_kelvin(zero: float, degrees: float, temperature: Array) -> Array:
    return np.where(temperature > zero, degrees / (temperature - zero), np.nan)


def _temperature(zero: float, degrees: float, per_kelvin: Array) -> Array:
    return degrees / np.maximum(per_kelvin, 0.0) + zero


SCALES = {
    scale.name: scale
    for scale in (
        Scale("linear", "{}", "finite", -np.inf, np.positive, np.positive),
        Scale("log", "log({})", "positive", 1e-300, np.log, np.exp),
        Scale("sqrt", "sqrt({})", "at least 0", 0.0, np.sqrt, np.square),
        _arrhenius("arrhenius", "°C", -273.15),
        _arrhenius("arrhenius-K", "K", 0.0),
        _arrhenius("arrhenius-F", "°F", -459.67, 1.8),
    )
}


def scale_of_x(name: str, heading: str | None) -> Scale:
    """Temperatures are in °C, unless their heading states another unit."""
    stated = _UNIT.search(str(heading).replace("℉", "°F")) if name == "arrhenius" else None
    return SCALES[f"{name}-{(stated[1] or stated[2]).upper()}" if stated else name]


def scale_of_y(log: bool) -> Scale:
    return SCALES["log" if log else "linear"]
