"""From a sample to its findings: fit the model, find each crossing, and take the earliest."""

from collections.abc import Iterator
from dataclasses import replace

from percband_lib._core import Record

from .findings import BatchResult
from .models import Bounds, Model, fit_model
from .options import Options, sides_of
from .result import ShelfLife
from .rules import claim, combinations, flags, history
from .rules.cautions import cautions
from .rules.crossing import Crossing, first_crossing
from .sample import Sample


def analyse(sample: Sample, options: Options) -> ShelfLife:
    model = fit_model(sample, options)
    crossings = _crossings(model, options)
    bounds, worst = min(crossings.items(), key=lambda pair: pair[1].rank)
    candidates = [line for line in model.lines if line.bounds is bounds or not worst.side]
    last_time = sample.x.max()
    applied: Record = {
        "storage": options.storage or "room",
        "significant_change": options.significant_change or "none",
    }
    found = ShelfLife(
        **vars(options) | applied,
        shelf_life=worst.time,
        status=worst.status(last_time),
        model=model.name,
        p_slopes=model.p_slopes,
        p_intercepts=model.p_intercepts,
        batches=tuple(_batches(sample, model, crossings)),
        limiting_batch=bounds.owner.batch if worst.side else None,
        limiting_combination=bounds.owner.combination if worst.side else {},
        side=worst.side,
        sides=sides_of(options),
        lack_of_fit=model.lack_of_fit,
        out_of_specification=flags.out_of_specification(sample, options),
        out_of_trend=flags.out_of_trend(sample, model),
        variation=model.variation,
        _sample=sample,
        _model=model,
        _leading=max(candidates, key=lambda line: abs(line.fit.coef[1])),
        _design=combinations.schedules(list(sample.factors), combinations.pulls_of(sample)),
        _comparisons=tuple(history.compare_new_batch(sample, options)),
    )
    if model.separate:
        apart = min(_crossings(model.separate, options).values(), key=lambda c: c.rank)
        status = apart.status(last_time)
        found = replace(found, separate_shelf_life=apart.time, separate_status=status)
    if options.time_unit:
        covered = claim.months_covered(sample, options.time_unit)
        limit = claim.extrapolation_limit(covered, found)
        months = claim.whole_months(
            min(limit, claim.in_months(found._known_life, options.time_unit))
        )
        found = replace(found, claim=months, claim_cap=limit, months_covered=covered)
    general = claim.departures(options, len(sample.batches.labels), found.months_covered)
    departures = (*general, *model.departures)
    return replace(found, departures=departures, diagnostics=tuple(cautions(found)))


def _crossings(model: Model, options: Options) -> dict[Bounds, Crossing]:
    return {bounds: first_crossing(bounds, options) for bounds in model.bounds}


def _batches(
    sample: Sample, model: Model, crossings: dict[Bounds, Crossing]
) -> Iterator[BatchResult]:
    lines = {series: line for line in model.lines for series in line.series}
    for series, line in sorted(lines.items()):
        points = sample.members[series]
        crossing = crossings[line.bounds]
        yield BatchResult(
            name=sample.series[series].batch,
            combination=sample.series[series].combination,
            shelf_life=crossing.time,
            status=crossing.status(line.bounds.last_time),
            side=crossing.side,
            fit=line.fit,
            x=sample.x[points],
            y=sample.y[points],
            residuals=model.residuals[points],
            _limits=line.bounds.limits,
            _options=model.options,
        )
