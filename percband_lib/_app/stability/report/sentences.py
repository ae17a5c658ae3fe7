"""One analysis in sentences."""

from collections.abc import Iterator, Sequence
from math import isfinite, isinf

from percband_lib._core import Message, Option, Paragraph, percent

from ..findings import Findings
from ..models.model import described
from ..options import criterion, is_for_a_share, tail_of
from ..rules import claim, history
from ..rules.durations import duration, moment, months
from ..rules.flags import FALSE_FLAG

_STORAGE = {"room": "at room temperature", "fridge": "in a refrigerator", "freezer": "in a freezer"}
_CHANGE = {
    "none": "no significant change at the accelerated condition",
    "accelerated": "a significant change at the accelerated condition only",
    "intermediate": "a significant change at the intermediate condition too",
    claim.NO_INTERMEDIATE: "a significant change at the accelerated condition, with no results "
    "at an intermediate one",
    claim.NOT_RULED_OUT: "a significant change that is not ruled out",
}
_SCALE_OF_TIME = {"linear": "time", "sqrt": "the square root of time", "log": "log time"}
STATUS = {
    "reached": "within the data",
    "extrapolated": "extrapolated",
    "not-reached": "not reached",
    "broken-at-start": "fails at the start",
}


def life(result: Findings, time: float | None, status: str | None) -> str:
    """A shelf life in a few words. With no crossing, it is what the search or the data show."""
    if time is not None:
        return duration(result, time)
    if status == "broken-at-start":
        return "none"
    end = result.domain[1] if isfinite(result.domain[1]) else result._data_end
    return f"at least {duration(result, max(end, result.domain[0]))}"


def headline(result: Findings) -> str:
    return f"{life(result, result.shelf_life, result.status)} ({STATUS[result.status]})"


def estimate(result: Findings) -> str:
    end = duration(result, result._data_end)
    has_scatter = result._model.has_scatter
    if result.side is None:
        why = f"Every confidence limit stays within specification {_span(result)}"
        if not has_scatter:
            why = "The results never change, so this attribute does not limit the shelf life"
        elif isinf(result.domain[1]):
            why = "No confidence limit ever meets an acceptance criterion"
        return f"{headline(result)}. {why}; the data reach {end}."
    curve = f"The {result.side} confidence limit" if has_scatter else "The unchanging result"
    bounds = result._leading.bounds
    if str(bounds.owner) != "all":
        curve += f" of {described(bounds.owner)}, which is limiting,"
    level = f"the acceptance criterion of {criterion(result, result.side):.12g}"
    if result.shelf_life is None:
        start = moment(result, result.domain[0])
        return f"{headline(result)}. {curve} is already at or outside {level} at {start}."
    text = f"{headline(result)}. {curve} meets {level} there"
    if result.status == "extrapolated":
        text += f", beyond the data, which end at {end}"
    elif result.shelf_life > bounds.last_time:
        text += ", within the study but beyond that batch's own data"
    return text + "."


def proposal(result: Findings, addition: str = "") -> Paragraph:
    label = "Proposed shelf life"
    if result.claim is None or result.claim_cap is None:
        text = f"none, since the unit of time is not known. {addition}".strip()
        return Paragraph(label, text, advice=Message("Give it with ", Option("time_unit"), "."))
    limit = f"ICH Q1E's extrapolation limit of {months(result.claim_cap)}"
    cause = {
        "cap": f"It is set by {limit}, from {months(result.months_covered or 0)} of data.",
        "crossing": f"It is set by the estimated shelf life, which is shorter than {limit}.",
        "domain": f"It is set by the end of the times searched, which comes before {limit}.",
    }
    text = f"{months(result.claim)}. {cause[str(result._limited_by)]}"
    if result.status == "broken-at-start":
        text = "none (0 months), since the specification is not shown to be met at the start."
    advice = ""
    if result.significant_change == claim.NOT_RULED_OUT:
        text += " A significant change is not ruled out, so nothing is extrapolated."
        advice = Message(
            "If there was none, ", Option("significant_change", "none"), " would allow that."
        )
    return Paragraph(label, f"{text} {addition}".strip(), is_answer=True, advice=advice)


def without_pooling(result: Findings) -> Iterator[Paragraph]:
    if result.separate_status:
        separate = life(result, result.separate_shelf_life, result.separate_status)
        yield Paragraph(
            "Without pooling",
            f"Separate lines give {separate}. Pooling can hide a batch that changes faster than "
            "the others.",
        )


def guideline(departures: Sequence[str], time_unit: str | None) -> Paragraph:
    text = "is as in ICH Q1E (2003)"
    if departures:
        text = f"departs from ICH Q1E (2003): {'; '.join(departures)}"
    elif time_unit is None:
        text += f", if the data cover {claim.LEAST_MONTHS} months"
    return Paragraph(
        "Guideline", f"The analysis {text}. A revised Q1 has been in draft since April 2025."
    )


def method(result: Findings) -> list[str]:
    sentences = [result._model.method]
    if result.average_replicates:
        sentences.append("Results of one batch and time are averaged.")
    if result.log or result.x_scale != "linear":
        sentences.append(
            f"Lines are fitted to {'log y' if result.log else 'y'} against "
            f"{_SCALE_OF_TIME[result.x_scale]}; limits and times are in the original units."
        )
    return sentences


def extrapolation(options: Findings, covered: float | None = None) -> Paragraph:
    case = f"storage {_STORAGE[str(options.storage)]}"
    if options.storage != "freezer":
        case += f", and {_CHANGE[str(options.significant_change)]}"
    rule = claim.rule_of(options)
    value = "" if covered is None else f" = {months(covered)}"
    text = (
        f"For {case}, ICH Q1E allows {rule} months. X{value} is taken as the period that at least "
        "three batches cover, or all of them if there are fewer."
    )
    if rule.months:
        text += " A shelf life beyond X needs supporting data, and must be confirmed later."
    return Paragraph("Extrapolation limit", text)


def screening(results: Sequence[Findings]) -> Paragraph:
    count = sum(len(result.out_of_trend) for result in results)
    flagged = {
        0: "No result is flagged as a regression outlier",
        1: "One result is flagged as a regression outlier, and stays in the fit",
    }.get(count, f"{count} results are flagged as regression outliers, and stay in the fit")
    text = (
        f"{flagged}. If the model is right, the probability of any false flag in an analysis is at "
        f"most {percent(FALSE_FLAG)}."
    )
    if len(results) > 1:
        text += f" Over {len(results)} analyses, expect up to {len(results) * FALSE_FLAG:.2g}."
    if any(r._model.expects_equal_slopes and len(r._sample.batches.labels) > 2 for r in results):
        level = percent(history.FALSE_ALARM)
        text += f" Each batch's slope is tested against the others', at {level} in all."
    if any(result._sample.times_below_limit.size for result in results):
        text += (
            " The period in which any result was below the limit of quantitation is not screened."
        )
    return Paragraph("Screening", text)


def new_batch(result: Findings, label: str = "") -> Iterator[Paragraph]:
    for comparison in result._comparisons:
        outside = comparison.outside
        level = percent(result.confidence_level)
        times = ", ".join(dict.fromkeys(f"{x:.6g}" for x in comparison.x[outside]))
        where = f" (time: {times})" if times else ""
        yield Paragraph(
            f"New batch{f' ({label})' if label else ''}",
            f"{len(outside)} of the {len(comparison.x)} results of {described(comparison._series)} "
            f"fell outside the {level} prediction limits{where}. These start from its own first "
            "results, and follow the other batches' slope. If it shares that slope, the "
            "probability that any result is outside is at most "
            f"{percent(1 - result.confidence_level)}.",
        )


def guarantee(result: Findings, in_general: bool = False) -> str:
    """`in_general` leaves out the numbers that differ between the analyses of a study."""
    model = result._model
    two = len(result.sides) == 2
    if not model.has_scatter:
        return "None can be computed from results with no scatter."
    if is_for_a_share(result):
        details = _percentile_details(result)
    elif in_general:
        details = ["The limits are two-sided if two criteria are in play, and otherwise one-sided."]
    else:
        level = percent(result.confidence_level)
        details = [f"The limits are two-sided at {level}." if two else "The limit is one-sided."]
    detail = " ".join(filter(None, [*details, model.caveat]))
    if result.status == "broken-at-start" and not in_general:
        return f"None: the data do not show that the specification is met at the start. {detail}"
    if not two and None not in (result.lower_limit, result.upper_limit):
        way = "decreasing" if result.direction == "falling" else "increasing"
        detail += f" The attribute is taken as {way}, so the other criterion is not used."
    bounds = {"lower": "above", "upper": "below"}
    inside = " and ".join(f"{bounds[side]} {criterion(result, side):.12g}" for side in result.sides)
    until = "until the estimated shelf life"
    if in_general:
        inside = "within specification"
    elif not result.side:
        until = f"for {life(result, None, result.status)}"
    if result.domain[0]:
        until = f"from {result.domain[0]:.12g} {until}"
    promise = model.promise(inside, until)
    return f"With {model.confidence} confidence, if the model is right, {promise}. {detail}"


def _percentile_details(result: Findings) -> list[str]:
    tail = tail_of(result)
    level = percent(result.confidence_level)
    quantile = tail if result.sides[0] == "lower" else 1 - tail
    details = [f"The limit is one-sided, for the quantile {quantile:.8g}."]
    if len(result.sides) == 2:
        joint = percent(max(2 * result.confidence_level - 1, 0))
        details = [
            f"Each tail holds at most {percent(tail)}, and each limit is one-sided at {level}. "
            f"That suffices for the shelf life; as a pair, the two limits are sure to hold "
            f"only with {joint} confidence."
        ]
    if result.method == "simultaneous":
        details.append(f"A band holds at all times {_span(result)} at once.")
        if len(result._model.lines) > 1:
            details.append(
                "It is exact for its batch, but the batches' bands are not jointly exact; "
                "for a limit fixed beforehand, the shortest shelf life needs no adjustment."
            )
    return details


def _span(result: Findings) -> str:
    start, end = result.domain
    return f"from {start:.12g} " + ("onward" if isinf(end) else f"to {duration(result, end)}")
