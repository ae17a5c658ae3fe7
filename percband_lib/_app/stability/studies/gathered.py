"""What several analyses have in common is said once, with the analyses to which it applies."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from percband_lib._core import Notes

from ...reading import grouped, some
from ..codes import StabilityCode
from ..result import ShelfLife
from .analysis import Analysis, results_of

_WEIGHT = {kind.code: rank for rank, kind in enumerate(StabilityCode)}
_FIRST = _WEIGHT[StabilityCode.BATCH_TREND.code]  # Those up to this one go before the file's notes.


def gathered_diagnostics(analyses: Sequence[Analysis]) -> Notes:
    """What stands in the way of a proposal, and then each diagnostic once."""
    yield from (analysis.diagnostics[0] for analysis in analyses if analysis.problem)
    found = merged(analyses, lambda result: result.diagnostics)
    found.sort(key=lambda pair: min(_WEIGHT.get(pair[0].code, _FIRST + 1), _FIRST + 1))
    for diagnostic, whose in found:
        # Most estimates are beyond the extrapolation limit, and the table shows it.
        if diagnostic.code != StabilityCode.BEYOND_EXTRAPOLATION_LIMIT.code:
            yield diagnostic._about(whose)


def merged(
    analyses: Sequence[Analysis], items_of: Callable[[ShelfLife], Iterable[Any]]
) -> list[tuple[Any, str]]:
    """Each distinct item, with the analyses that have it; those are blank if all do."""
    done = results_of(analyses)
    owners = grouped((item, one) for one, result in done.items() for item in items_of(result))
    sizes = Counter(analysis.attribute for analysis in done)

    def names(own: list[Analysis]) -> str:
        counts = Counter(analysis.attribute for analysis in own)
        labels = (
            a.attribute if counts[a.attribute] == sizes[a.attribute] else a.label for a in own
        )
        return "" if len(own) == len(done) else some(dict.fromkeys(labels))

    return [(item, names(own)) for item, own in owners.items()]
