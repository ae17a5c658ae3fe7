"""What every route to the constants is asked, and what it answers."""

import math
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from . import _checks
from ._design import Box, Design, checked_domain
from ._problem import noncentrality

SIDES = ("two-sided", "lower", "upper")
CRITERIA = ("area", "width")


class Request(NamedTuple):
    design: Design
    delta: float
    box: Box
    alpha: float
    side: str
    by_area: bool


@dataclass(frozen=True)
class Constants:
    """The critical constants of a band, and what they deliver.

    Attributes
    ----------
    lower, upper : float
        The paper's c1 and c2. The open side of a one-sided band has inf.
    area : float
        The area of the confidence set C(T*), or its volume with more than two coefficients.
        It is inf for one side or a single point.
    coverage : float
        The chance that the band holds on the whole domain, computed from these constants.
    miss_lower, miss_upper : float
        The chance that each limit fails somewhere. Both can fail at once.
    xi, theta : float
        The form.
    standard_error, area_standard_error : float
        Of the `coverage` and the `area` that these constants have. Both are 0 for a straight
        line, where the engine is exact.
    """

    lower: float
    upper: float
    area: float
    coverage: float
    miss_lower: float
    miss_upper: float
    xi: float
    theta: float
    standard_error: float = 0.0
    area_standard_error: float = 0.0

    def to_dict(self) -> dict[str, float | None]:
        """The attributes as plain JSON types, with None for inf."""
        return {name: finite_or_none(value) for name, value in asdict(self).items()}


def checked_request(
    design: Design, quantile: float, domain: Any, confidence_level: float, side: str, criterion: str
) -> Request:
    delta = noncentrality(design, quantile)
    box = checked_domain(design, domain)
    level = _checks.probability("confidence_level", confidence_level)
    if not 0.01 <= level <= 0.999999:
        raise ValueError(
            f"confidence_level is {level:.12g}; constants are accurate only for levels from "
            "0.01 to 0.999999, so choose one in that range."
        )
    _checks.choice("side", side, SIDES)
    by_area = _checks.choice("criterion", criterion, CRITERIA) == "area"
    return Request(design, delta, box, 1 - level, side, by_area)


def checked_constant(name: str, value: float) -> float:
    constant = _checks.number(name, value, infinite=True)
    if constant < -1e100:
        raise ValueError(f"{name} is {constant:g}; to leave that side open, pass +inf.")
    return constant if constant < 1e100 else math.inf


def finite_or_none(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
