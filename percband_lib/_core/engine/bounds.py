"""The range within which the quadrature has been shown to be exact. All else is refused."""

from math import inf

from .. import bad_value, checks, refusal
from ..model import Design, Form

KNOWN_SIGMA_DF = 1e18  # More degrees of freedom than this change no digit.


def check_noncentrality(delta: float, design: Design, quantile: float) -> None:
    if abs(delta) > 1e5:
        raise ValueError(f"n is {design.n}, too large to compute exactly; use at most 10⁸ points.")
    if delta * delta > 150 * design.df:
        raise ValueError(
            f"df is {design.df:.12g}, too few to compute exactly with n = {design.n} and quantile "
            f"{quantile:.12g}. Give more degrees of freedom, or a less extreme quantile."
        )


def check_form(form: Form, k: float, shift_from_delta: float) -> None:
    if k > 1e4 or abs(shift_from_delta) > 1e8:
        raise ValueError(
            f"The form with xi = {form.xi:g} and theta = {form.theta:g} is too extreme to "
            "compute exactly. Choose xi nearer 0 and theta nearer 1."
        )


def check_asymmetric(level: float) -> None:
    if level < 0.5:
        raise bad_value(
            "confidence_level",
            level,
            "; the best asymmetric pair is found only from 0.5 up. "
            "Raise it (an error rate of 5% is a level of 0.95), or use the form 'UV'.",
        )


def check_optimal(design: Design, side: str, by_area: bool) -> None:
    for wrong, remedy in (
        (side != "two-sided", f"with side={side!r} it is infinite. Use both sides, or 'UV'"),
        (not by_area, "the criterion cannot be 'width'. Use 'area', or a named form"),
        (design.coefficients > 2, "is for straight lines only. Use a named form, such as 'UVa'"),
    ):
        if wrong:
            raise refusal("form", f"'optimal' makes the area least, and {remedy}.")


def checked_level(confidence_level: float) -> float:
    level = checks.probability("confidence_level", confidence_level)
    if not 0.01 <= level <= 0.999999:
        raise bad_value(
            "confidence_level",
            level,
            "; constants are accurate only for levels from 0.01 to 0.999999, "
            "so choose one in that range.",
        )
    return level


def checked_constant(name: str, value: float) -> float:
    """Beyond 1e100 a constant is as good as infinite, and its cube would overflow."""
    constant = checks.number(name, value, infinite=True)
    if constant < -1e100:
        raise bad_value(name, constant, "; to leave that side open, pass +inf.")
    return constant if constant < 1e100 else inf
