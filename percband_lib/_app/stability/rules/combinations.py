"""Which combinations of strengths, packs and the like were tested when, and which were not."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

from percband_lib._core import Floats, Notes, Option, printable

from ...reading import grouped
from ..codes import StabilityCode
from ..sample import Combination, Sample

MOST_COMBINATIONS = 10_000  # More would be labels that are nested, and not crossed.

Labels = tuple[Hashable, ...]
Pull = tuple[Labels, Hashable, float]  # A combination, a batch and a time.


@dataclass(frozen=True)
class Schedule:
    """The times at which some batches were tested in one combination. Both may be empty."""

    combination: Combination
    batches: list[Hashable]
    times: Floats


def pulls_of(sample: Sample) -> Iterator[Pull]:
    for series, points in zip(sample.series, sample.members, strict=True):
        for time in set(sample.x[points].tolist()):
            yield tuple(series.combination.values()), series.batch, time


def schedules(names: Sequence[str], pulls: Iterable[Pull]) -> tuple[Schedule, ...]:
    """Every combination of the labels that occur, whether it was tested or not."""
    if not names:
        return ()
    times = grouped((labels, (batch, time)) for labels, batch, time in pulls)
    levels = [list(dict.fromkeys(column)) for column in zip(*times, strict=True)]
    found = []
    for labels in product(*levels) if prod(map(len, levels)) <= MOST_COMBINATIONS else times:
        by_batch = grouped(times.get(labels, [])).items()
        alike = grouped((tuple(sorted(set(own))), batch) for batch, own in by_batch)
        combination = dict(zip(names, labels, strict=True))
        found += [
            Schedule(combination, [] if b == [None] else b, own)
            for own, b in (alike or {(): []}).items()
        ]
    return tuple(found)


def silent_combinations(design: Sequence[Schedule]) -> Notes:
    """Those with no result at all, and those with results at only one time."""
    times: dict[Labels, set[float]] = {}
    for schedule in design:
        times.setdefault(tuple(schedule.combination.values()), set()).update(schedule.times)
    if absent := [labels for labels, own in times.items() if not own]:
        yield StabilityCode.UNTESTED_COMBINATION(
            f"There are no results for {_listed(absent)}. The shelf life covers such a combination "
            "only if it is bracketed by those that were tested."
        )
    if single := [labels for labels, own in times.items() if len(own) == 1]:
        yield StabilityCode.UNTESTED_COMBINATION(
            f"There are results at only one time for {_listed(single)}, so the data say nothing of "
            "how it changes.",
            "If it is bracketed, leave it out",
            *_how_to_leave_out(list(design[0].combination), times),
        )


def _listed(combinations: Sequence[Labels]) -> str:
    return "; ".join(f"({', '.join(map(printable, labels))})" for labels in combinations)


def _how_to_leave_out(names: Sequence[str], times: Mapping[Labels, set[float]]) -> list[str]:
    """`where` picks by each column alone, so it serves only if a whole level is to go."""
    single = [labels for labels, own in times.items() if len(own) == 1]
    for i, name in enumerate(names):
        kept = list(dict.fromkeys(labels[i] for labels, own in times.items() if len(own) > 1))
        if kept and not any(labels[i] in kept for labels in single):
            return [" with ", Option("where", {name: kept}), "."]
    return [", by deleting its rows."]
