"""The options of a shelf life: declared, checked, and what follows from them alone."""

from collections.abc import Hashable
from dataclasses import replace
from decimal import Decimal
from math import inf, isinf
from typing import Any, Literal, get_args

import numpy as np

from percband_lib._core import (
    ArgumentError,
    Interval,
    Option,
    Record,
    Strings,
    bad_value,
    checks,
    frozen_by_name,
    refusal,
)
from percband_lib._core.model import SCALES, scale_of_y

from ..options import check_choices, declare
from ..reading import TIME_UNITS, TREATMENTS

Method = Literal["mean", "pointwise", "simultaneous"]
Storage = Literal["room", "fridge", "freezer"]
Change = Literal["none", "accelerated", "intermediate"]
MODELS = ("pooled", "common-slope", "separate")
SIDE_AHEAD = {"falling": "lower", "rising": "upper"}
SIGN = {"lower": -1.0, "upper": 1.0}
YEAR = {"days": 365.25, "weeks": 365.25 / 7, "months": 12.0, "years": 1.0}
_SPECIFICATION, _ANALYSIS = "the specification", "the analysis"
_PROPOSAL = "the proposed shelf life, which needs the unit of time"


def _by_attribute(default: Any, kind: str, help: str, **more: Any) -> Any:
    """An option of the analysis, which each row of a specification may set."""
    return declare(default, kind, help, _ANALYSIS, by_attribute=True, **more)


@frozen_by_name
class Options:
    lower_limit: float | None = declare(
        None,
        "number",
        "the lower specification limit",
        _SPECIFICATION,
        metavar="H",
        by_attribute=True,
    )
    upper_limit: float | None = declare(
        None,
        "number",
        "the upper specification limit",
        _SPECIFICATION,
        metavar="H",
        by_attribute=True,
    )
    direction: str | None = _by_attribute(
        None, "word", "if known, use only the limit ahead", choices=tuple(SIDE_AHEAD)
    )
    method: str = _by_attribute("mean", "word", "which confidence limit", choices=get_args(Method))
    proportion: float = _by_attribute(
        0.95, "number", "of results within specification, for a percentile method", metavar="P"
    )
    confidence_level: float = _by_attribute(0.95, "number", "of the limits", metavar="C")
    domain: Interval = declare(
        None,
        "range",
        "the times to search; default: from 0 onward; the simultaneous method needs it",
        _ANALYSIS,
    )
    pooling: str = _by_attribute(
        "test", "word", "the model, or how to choose it", choices=("test", *MODELS, "random")
    )
    pooling_level: float = _by_attribute(0.25, "number", "of the tests of batches", metavar="A")
    variance: str = _by_attribute("pooled", "word", "of separate lines", choices=("pooled", "own"))
    log: bool = _by_attribute(False, "switch", "fit log y, for first-order decay")
    x_scale: Any = _by_attribute("linear", "word", "of time", choices=("linear", "log", "sqrt"))
    average_replicates: bool = _by_attribute(False, "switch", "fit the mean of each batch and time")
    below_limit: str | None = _by_attribute(
        None, "word", "what to do with results such as <0.05 and ND", choices=TREATMENTS
    )
    new_batch: Hashable = declare(
        None,
        "word",
        "draw this batch against the prediction limits from the others",
        _ANALYSIS,
        metavar="NAME",
    )
    storage: str | None = declare(
        None,
        "word",
        "the long-term condition; default: room, unless the rows are labelled as cold",
        _PROPOSAL,
        choices=get_args(Storage),
    )
    significant_change: str | None = declare(
        None,
        "word",
        "the mildest condition at which one was seen; default: none, unless the file may show one",
        _PROPOSAL,
        choices=get_args(Change),
    )
    time_unit: str | None = None  # Its flag is declared with those of the file.
    _rng: Any = 0
    _decimals: int = 0  # To which the specification is written.


def checked_options(**given: Any) -> Options:
    options = Options(**given)
    check_choices(options)
    if options.time_unit is not None:
        checks.choice("time_unit", options.time_unit, TIME_UNITS)
    checked: Record = {}
    for name in "proportion", "confidence_level", "pooling_level":
        checked[name] = checks.probability(name, getattr(options, name))
    for name in "log", "average_replicates":
        checked[name] = checks.flag(name, getattr(options, name))
    decimals = options._decimals
    for name in "lower_limit", "upper_limit":
        if (limit := getattr(options, name)) is not None:
            checked[name] = checks.number(name, limit)
            decimals = max(decimals, _decimals_of(limit))
    _check_model(options)
    options = replace(options, **checked, domain=_checked_domain(options), _decimals=decimals)
    _check_level(options)
    _check_limits(options)
    return options


def _decimals_of(limit: Any) -> int:
    """A float does not know that 95 was written as 95.0, but a Decimal does."""
    written = limit if isinstance(limit, Decimal) else Decimal(f"{float(limit):.12g}")
    return max(-int(written.as_tuple().exponent), 0)


def _check_level(options: Options) -> None:
    level = options.confidence_level
    if level < 0.5:
        raise bad_value(
            "confidence_level",
            level,
            f"; it must be at least 0.5. If it is the error rate, pass {1 - level:.12g}.",
        )


def _check_model(options: Options) -> None:
    if options.pooling != "random":
        return
    if options.method == "simultaneous":
        raise refusal(
            "method",
            "is 'simultaneous', but that band is exact only for one fixed line, and random batches "
            "have none. Use 'pointwise': for a fixed specification it gives the same guarantee.",
        )
    if options.variance == "own":
        raise refusal("variance", "is 'own', but random batches share one variance; leave it out.")


def _checked_domain(options: Options) -> Interval:
    domain, x_scale = options.domain, options.x_scale
    if domain is None and options.method == "simultaneous":
        raise ArgumentError(
            "The simultaneous method needs a ",
            Option("domain"),
            ": the times that the band must cover, such as 0 to 36 months.",
        )
    start, end = (0.0, inf) if domain is None else checks.interval("domain", domain)
    if isinf(start):
        raise refusal("domain", "starts at -inf; a shelf life needs a finite start, such as 0.")
    if SCALES[x_scale].first_refused(np.array([start])) is not None:
        raise ArgumentError(
            Option("x_scale"),
            f" is {x_scale!r}, for which times must be {SCALES[x_scale].needs}; give a ",
            Option("domain"),
            f" that starts after {start:.12g}.",
        )
    return start, end


def _check_limits(options: Options) -> None:
    lower, upper = specification(options)
    below, above = Option("lower_limit"), Option("upper_limit")
    if lower == -upper == -inf:
        raise ArgumentError("There is no specification; give ", below, ", ", above, " or both.")
    if lower >= upper:
        raise ArgumentError(
            below, f" is {lower:.12g}; it must be below ", above, f", {upper:.12g}."
        )
    for side in sides_of(options):
        if options.log and (limit := criterion(options, side)) <= 0:
            raise bad_value(f"{side}_limit", limit, ", which has no logarithm; leave it out.")
    if options.direction and not sides_of(options):
        raise ArgumentError(
            Option("direction"),
            f" is {options.direction!r}, but there is no ",
            Option(f"{SIDE_AHEAD[options.direction]}_limit"),
            " ahead; give one or leave the direction out.",
        )


def is_for_a_share(options: Options) -> bool:
    """Whether the limit is for a percentile: of results, or of the means of random batches."""
    return options.method != "mean" or options.pooling == "random"


def sides_of(options: Options) -> Strings:
    ahead = (SIDE_AHEAD[options.direction],) if options.direction else ("lower", "upper")
    return tuple(side for side in ahead if criterion(options, side) is not None)


def criterion(options: Options, side: str) -> Any:
    """The acceptance criterion on one side, or None."""
    return getattr(options, f"{side}_limit")


def specification(options: Options) -> list[float]:
    """The lower and upper criteria. One that is absent is infinite."""
    limits = ((criterion(options, side), sign) for side, sign in SIGN.items())
    return [sign * inf if limit is None else limit for limit, sign in limits]


def scaled_criterion(options: Options, side: str) -> float:
    """The same, on the scale of the fit."""
    return float(scale_of_y(options.log).forward(criterion(options, side)))


def tail_of(options: Options) -> float:
    """The proportion of results that may lie beyond each limit."""
    return (1 - options.proportion) / len(sides_of(options))


def level_of(options: Options) -> float:
    """The level of each side. Q1E asks for two-sided limits for the mean."""
    if not is_for_a_share(options) and len(sides_of(options)) == 2:
        return (1 + options.confidence_level) / 2
    return options.confidence_level


def scaled_domain(options: Options) -> Interval:
    """The times to search, on the scale of the fit."""
    return tuple(SCALES[options.x_scale].forward(options.domain).tolist())
