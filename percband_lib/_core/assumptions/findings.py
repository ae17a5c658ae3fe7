"""Each failed check in words: the evidence, which way the limits err, and the remedy."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import Array, Notes, Option, Values, short
from ..model import SCALES, Box, Codes, Residuals
from . import evidence
from .codes import BandCode
from .evidence import FALSE_ALARMS
from .rounding import rounding_steps

# The options that a model takes, with their values. A remedy must change one of them.
InForce = Mapping[str, Any]


def check_residuals(residuals: Residuals, in_force: InForce) -> Notes:
    """One fault may set off the checks after it, so the likeliest cause comes first."""
    steps = rounding_steps(residuals.data.y)
    scores = evidence.randomised(residuals, steps)
    yield from _censoring(residuals, steps, in_force)
    yield from _curvature(residuals, scores, in_force)
    yield from _unequal_variance(residuals, scores, in_force)
    yield from _non_normal(residuals, scores, in_force)


def check_domain(x: Array, box: Box, x_scale: str) -> Notes:
    """`x` has a column for each covariate. It and the box are in the user's units."""
    forward = SCALES[x_scale].forward
    for j, (column, ends) in enumerate(zip(x.T, box, strict=True)):
        low, high = np.sort(forward([column.min(), column.max()]))
        reach = forward(ends)
        if max(low - reach.min(), reach.max() - high) > (high - low) / 2:
            name = "x" if len(box) == 1 else f"column {j} of x"
            within = Option("domain", (float(column.min()), float(column.max())))
            yield BandCode.EXTRAPOLATION(
                f"The domain runs from {ends[0]:.12g} to {ends[1]:.12g}, but the data have {name} "
                f"only from {column.min():.12g} to {column.max():.12g}. Nothing shows that the "
                "model holds so far out, and the limits there may be wrong in either direction.",
                *(["Keep to the data with ", within, "."] if len(box) == 1 else []),
            )


def _censoring(residuals: Residuals, steps: Array, in_force: InForce) -> Notes:
    for sign, end, side, true, wrong in (
        (1, "largest", "right", "higher, as for run-outs", "low"),
        (-1, "smallest", "left", "lower, as below a detection limit", "high"),
    ):
        found = evidence.pile(residuals, steps, sign)
        if found and found.p_value < FALSE_ALARMS and not evidence.has_few_values(residuals.data.y):
            mark = [
                " If the true values lie beyond, mark them with ",
                Option(f"{side}_censored", {}),
            ]
            if sign > 0:
                mark += (
                    "; but failures that were found at an inspection need ",
                    Option("interval_start"),
                )
            yield BandCode.CENSORING(
                f"{found.ties} of the {len(residuals.data.y)} results equal the {end} value, "
                f"{found.value:.12g}, which rounding does not explain. If their true values are "
                f"{true}, the limits are too {wrong} near them and the spread is understated. "
                "Where the fit slopes it is also too flat, so its other end errs the other way.",
                "Do not leave them out, which errs more.",
                *([*mark, "."] if "right_censored" in in_force else []),
            )


def _curvature(residuals: Residuals, scores: Array, in_force: InForce) -> Notes:
    found = evidence.bend(residuals, scores)
    if not found or found.p_value >= FALSE_ALARMS:
        return
    misfit = found.misfit * residuals.sigma
    design = residuals.data.design
    above = misfit.argmax()
    below = misfit.argmin()
    has_room = design.degree < min(5, len(np.unique(residuals.x)) - 1)
    yield BandCode.CURVATURE(
        f"The results bend away from the fit (p = {found.p_value:.1g}). They lie about "
        f"{_amount(misfit[above], residuals)} above it at {_place(residuals, above)}, where the "
        f"limits are likely to be too low, and {_amount(misfit[below], residuals)} below it at "
        f"{_place(residuals, below)}, where they are likely to be too high.",
        *advice(
            in_force,
            "a narrower range of x",
            degree=[design.degree + 1] * has_room,
            log=_log(residuals),
            x_scale=["log"] if residuals.x.min() > 0 else [],
        ),
    )


def _unequal_variance(residuals: Residuals, scores: Array, in_force: InForce) -> Notes:
    model = residuals.model
    values, rows = evidence.studentised(residuals, scores)
    with_x = evidence.spread_with_x(abs(values), residuals.scaled_x[rows], model.df)
    between = evidence.spread_between(abs(values), model.codes[rows], model.df)
    of_small = evidence.spread_of_small_groups(values, model.codes[rows], 1 - model.leverage[rows])
    p_values = [p for p in (with_x, between, of_small) if p is not None]
    if not p_values or (p_value := min(p_values) * len(p_values)) >= FALSE_ALARMS:
        return
    errors = values * (residuals.sigma * np.ones(len(scores)))[rows]
    if min(p_values) == with_x:
        subject = "changes with x"
        spreads = _by_thirds(residuals.x[rows], errors)
        others = ["exponential", "power"][: 2 if residuals.x.min() > 0 else 1]
        remedies = advice(in_force, "another scale for y", log=_log(residuals), spread=others)
    else:
        subject = "differs between groups"
        spreads = _by_group(residuals, errors, rows)
        remedies = advice(in_force, "a fit to each group alone", log=_log(residuals))
    least = min(spreads, key=spreads.__getitem__)
    most = max(spreads, key=spreads.__getitem__)
    yield BandCode.UNEQUAL_VARIANCE(
        f"The spread {subject}, beyond what the model allows (p = {p_value:.1g}). The standard "
        f"deviation about the fit is {_amount(spreads[most], residuals)} {most}, where the limits "
        "are likely to lie too close to the fit, and "
        f"{_amount(spreads[least], residuals)} {least}.",
        *remedies,
    )


def _by_group(residuals: Residuals, errors: Array, rows: Codes) -> Values:
    groups = residuals.model.codes[rows]
    counts, squares = np.bincount(groups), np.bincount(groups, errors**2)
    return {
        f"in group {short(residuals.model.names[group])}": (squares[group] / counts[group]) ** 0.5
        for group in np.flatnonzero(counts).tolist()
    }


def _by_thirds(x: Array, errors: Array) -> Values:
    """The lowest and the highest third of each covariate."""
    spreads = {}
    for j, column in enumerate(x.T):
        name = "x" if x.shape[1] == 1 else f"column {j} of x"
        low, high = np.quantile(column, [1 / 3, 2 / 3], method="nearest")
        if low == high:  # Then one value holds the middle third.
            low = column.min()
            high = column.max()
        spreads[f"for {name} up to {low:.12g}"] = np.mean(errors[column <= low] ** 2) ** 0.5
        spreads[f"for {name} from {high:.12g}"] = np.mean(errors[column >= high] ** 2) ** 0.5
    return spreads


def _non_normal(residuals: Residuals, scores: Array, in_force: InForce) -> Notes:
    measured = residuals.data.y[residuals.is_measured]
    if evidence.has_few_values(measured):
        shown = ", ".join(f"{value:.12g}" for value in np.unique(measured))
        yield BandCode.NON_NORMAL(
            f"The results take only the values {shown}, so they are not normal, and the limits "
            "may lie where no result can.",
            "Record them with more digits. If they are counts or classes, use a model for those.",
        )
        return
    values, rows = evidence.studentised(residuals, scores)
    p_value = evidence.normality(values)
    if p_value is None or p_value >= FALSE_ALARMS:
        return
    skewness, kurtosis = evidence.shape_of(values)
    others = ["normal"]
    if abs(skewness) > 0.5:
        side, wrong = ("right", "low") if skewness > 0 else ("left", "high")
        shape = f"are skewed to the {side}"
        effect = f"Limits for extreme percentiles, at both ends, are likely to be too {wrong}."
        others += ["weibull"] if skewness < 0 and _log(residuals) else []
    elif kurtosis > 3:
        shape = "have heavy tails"
        others = ["logistic"]
        effect = "Limits for extreme percentiles are likely to lie too close to the fit."
    else:
        shape = "have short tails"
        effect = "Limits for extreme percentiles are likely to lie too far from the fit."
    others += ["none"] if in_force.get("may_assume_none") else []
    log = _log(residuals) if skewness > 0 else []
    law = in_force.get("distribution", "normal").replace("wei", "Wei")
    errors = (residuals.scores * residuals.sigma)[rows]
    yield BandCode.NON_NORMAL(
        f"The residuals {shape}, for {law} errors "
        f"(p = {p_value:.1g}, skewness {skewness:.2f}). They run from "
        f"{_amount(errors.min(), residuals)} below the fit to {_amount(errors.max(), residuals)} "
        f"above it. {effect}",
        *advice(in_force, "another scale for y", log=log, distribution=others),
    )


def _amount(on_the_fit_scale: float, residuals: Residuals) -> str:
    """A distance from the fit. On the log scale it is a percentage of the fit."""
    if residuals.data.log:
        return f"{100 * abs(np.expm1(min(on_the_fit_scale, 700))):.3g}%"
    return f"{abs(on_the_fit_scale):.3g}"


def _place(residuals: Residuals, row: Any) -> str:
    return "x = " + ", ".join(f"{value:.12g}" for value in residuals.x[row])


def advice(in_force: InForce, otherwise: str, **remedies: Any) -> list[str]:
    """Those of the remedies that the model takes, and does not have already."""
    offered: list[str] = [
        Option(name, value)
        for name, values in remedies.items()
        for value in values
        if name in in_force and value != in_force[name]
    ]
    parts = [part for remedy in offered or [otherwise] for part in (", or ", remedy)]
    return ["Try ", *parts[1:], "."]


def _log(residuals: Residuals) -> list[bool]:
    return [True] if residuals.data.y.min() > 0 else []
