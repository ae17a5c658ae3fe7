"""A fit's answer to a statement: three curves, and what is known of them.

Each pair of a fit and a statement has one method, which enters itself in a table. So an extension
can answer a new statement for an old fit, and the core need not import it.
"""

from collections.abc import Callable
from dataclasses import field
from typing import Any, Protocol

import numpy as np

from .. import (
    ArgumentError,
    Array,
    Diagnostics,
    Floats,
    Interval,
    Record,
    Texts,
    bad_value,
    frozen,
)
from ..fit import BaseFit, Fit
from ..model import Scale
from .statements import Statement


class Limit(Protocol):
    """A `Curve`, or anything else that has values and crossings on the scales of the fit."""

    def at(self, points: Array) -> Array: ...

    def crossings(self, level: float, domain: Interval) -> Floats: ...


@frozen
class Level:
    """A limit with one value everywhere. The open side of a one-sided band is -inf or inf."""

    value: float

    def at(self, points: Array) -> Array:
        return np.full(len(points), self.value)

    def crossings(self, level: float, domain: Interval) -> Floats:
        return ()


@frozen
class Limits:
    estimate: Limit
    lower: Limit
    upper: Limit
    details: Texts  # The method and its constants, for the summary.
    facts: Record = field(default_factory=dict)  # The band's own attributes.
    standard_error: float = 0.0  # Of the level, if that is found by drawing.
    diagnostics: Diagnostics = ()
    scale: Scale | None = None  # Of the curves, if they are not on that of y.
    is_slow: bool = False  # Whether many values had better be interpolated.


Method = Callable[..., Limits]
METHODS: dict[tuple[type[BaseFit], type[Statement]], Method] = {}


def answers(fit: type[BaseFit], statement: type[Statement]) -> Callable[[Method], Method]:
    """Enter a function of the fit, the statement and a seed in the table."""

    def enter(method: Method) -> Method:
        METHODS[fit, statement] = method
        return method

    return enter


def limits_of(fit: BaseFit, statement: Statement, rng: Any) -> Limits:
    method = METHODS.get((type(fit), type(statement)))
    if method is None:
        known = (asked for fitted, asked in METHODS if fitted is type(fit))
        ways = [part for asked in known for part in (" or ", asked.asked_with)]
        raise ArgumentError("This kind of fit has no such band; use ", *ways[1:], ".")
    least, most = fit._levels
    if not least <= (level := statement.confidence_level) <= most:
        raise bad_value(
            "confidence_level", level, f"; for this kind of fit it must be from {least} to {most}."
        )
    for name in () if isinstance(fit, Fit) else statement.special:
        raise bad_value(
            name,
            getattr(statement, name),
            ", but only a least-squares fit's band has one; drop it.",
        )
    return method(fit, statement, rng)


def coverage_row(probability: float, standard_error: float) -> Texts:
    if standard_error:
        return {"coverage": f"{probability:.4f} (estimated, standard error {standard_error:.1g})"}
    return {"coverage": f"{probability:.6f} (exact, if the assumptions hold)"}
