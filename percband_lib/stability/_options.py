"""The options of `shelf_life`, checked, and what follows from them alone."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks
from .._checks import Array, Interval
from ._models import MODELS, Codes

METHODS = ("mean", "pointwise", "simultaneous")
POOLINGS = ("test", *MODELS)
VARIANCES = ("pooled", "own")
SIDE_AHEAD = {"falling": "lower", "rising": "upper"}
USUAL_PROPORTION = 0.95
YEAR = {"days": 365.25, "weeks": 365.25 / 7, "months": 12.0, "years": 1.0}


@dataclass
class Options:
    method: str
    lower_limit: float | None
    upper_limit: float | None
    direction: str | None
    proportion: float
    confidence_level: float
    domain: Interval
    pooling: str
    pooling_level: float
    variance: str
    log: bool
    time_unit: str | None

    def __post_init__(self) -> None:
        _checks.choice("method", self.method, METHODS)
        _checks.choice("pooling", self.pooling, POOLINGS)
        _checks.choice("variance", self.variance, VARIANCES)
        for name, allowed in (("direction", SIDE_AHEAD), ("time_unit", YEAR)):
            if getattr(self, name) is not None:
                _checks.choice(name, getattr(self, name), list(allowed))
        for name in ("proportion", "confidence_level", "pooling_level"):
            setattr(self, name, _checks.probability(name, getattr(self, name)))
        if self.confidence_level < 0.5:
            raise ValueError(
                f"confidence_level is {self.confidence_level:g}; it must be at least 0.5. "
                f"If that is the error rate, pass {1 - self.confidence_level:g}."
            )
        if not isinstance(self.log, bool | np.bool_):
            raise ValueError(f"log is {self.log!r}; it must be True or False.")
        self.log = bool(self.log)
        self.domain = _checks.interval("domain", self.domain)
        if math.isinf(self.domain[0]):
            raise ValueError("domain starts at -inf; a shelf life needs a finite start, such as 0.")
        self._check_limits()

    def _check_limits(self) -> None:
        for name in ("lower_limit", "upper_limit"):
            if getattr(self, name) is not None:
                setattr(self, name, limit := _checks.number(name, getattr(self, name)))
                if self.log and limit <= 0 and name.removesuffix("_limit") in self.sides:
                    raise ValueError(f"{name} is {limit:g}, which has no logarithm; leave it out.")
        lower, upper = self.lower_limit, self.upper_limit
        if lower is None and upper is None:
            raise ValueError("There is no specification; give lower_limit, upper_limit or both.")
        if lower is not None and upper is not None and lower >= upper:
            raise ValueError(f"lower_limit is {lower:g}; it must be below upper_limit, {upper:g}.")
        if self.direction and not self.sides:
            raise ValueError(
                f"direction is {self.direction!r}, but there is no "
                f"{SIDE_AHEAD[self.direction]}_limit ahead; give one or leave direction out."
            )

    @property
    def sides(self) -> tuple[str, ...]:
        ahead = (SIDE_AHEAD[self.direction],) if self.direction else ("lower", "upper")
        return tuple(side for side in ahead if getattr(self, f"{side}_limit") is not None)

    @property
    def tail(self) -> float:
        return (1 - self.proportion) / len(self.sides)

    @property
    def level(self) -> float:
        """The level of each side. Q1E asks for two-sided limits for the mean."""
        if self.method == "mean" and len(self.sides) == 2:
            return (1 + self.confidence_level) / 2
        return self.confidence_level

    def specification(self, side: str) -> float:
        """A specification limit on the scale of the fit."""
        limit = getattr(self, f"{side}_limit")
        return math.log(limit) if self.log else limit

    def response(self, y: Array) -> Array:
        if self.log and (y <= 0).any():
            i = int(np.argmax(y <= 0))
            raise ValueError(f"y[{i}] is {y[i]:g}, but log needs every y to be positive.")
        return np.log(y) if self.log else y

    def cap(self, last_time: float) -> float | None:
        """ICH Q1E's furthest extrapolation: twice the data's length, and a year at most."""
        if self.time_unit is None or last_time <= 0:
            return None
        return min(2 * last_time, last_time + YEAR[self.time_unit])


def batch_codes(batch: Any, x: Array) -> tuple[Codes, list[Hashable]]:
    """A number for each result's batch, and the batches' names in order of first appearance."""
    if batch is None:
        return np.zeros(len(x), dtype=np.intp), [None]
    if isinstance(batch, np.ndarray) and batch.dtype.kind == "M":
        batch = batch.astype("datetime64[us]")  # Nanoseconds would turn into integers.
    labels: Any = np.ma.asarray(batch, dtype=object)
    if labels.shape[1:] == (1,):
        labels = labels[:, 0]
    if labels.ndim != 1:
        raise ValueError("batch must be one column, with a label for each result.")
    _checks.same_length(x=x, batch=labels)
    numbers: dict[Hashable, int] = {}
    codes = np.empty(len(x), dtype=np.intp)
    for i, label in enumerate(labels.tolist()):
        label = label.item() if isinstance(label, np.generic) else label
        # NaN, NaT and pandas' NA are the labels that do not equal themselves.
        usable = isinstance(label, Hashable) and (label == label) is True
        if not usable or label is None or not str(label).strip():
            raise ValueError(f"batch[{i}] is {label!r}, a missing label; name every batch.")
        codes[i] = numbers.setdefault(label, len(numbers))
    return codes, list(numbers)
