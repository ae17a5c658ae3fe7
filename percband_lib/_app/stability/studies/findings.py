"""What a study finds, as data."""

from collections.abc import Sequence
from math import inf

from percband_lib._core import Diagnostics, Record, Strings, frozen_by_name

from ...reading import LeftOut
from ..result import ShelfLife
from ..rules.combinations import Schedule
from .analysis import Analysis, results_of
from .significant_change import Seen
from .specification import Requirement


@frozen_by_name
class StudyFindings:
    shelf_life: float | None
    status: str
    claim: int | None
    limiting: Analysis | None
    limited_by: str | None
    analyses: tuple[Analysis, ...]
    not_analysed: Strings
    time_unit: str | None
    skipped_rows: tuple[int, ...]
    diagnostics: Diagnostics
    _left_out: LeftOut
    _design: tuple[Schedule, ...]
    _other_conditions: str  # What their rows showed, if any were named.
    _seen: dict[str, list[Seen]]  # Those rows, by condition.
    _specification: Sequence[Requirement]
    _checksums: tuple[str | None, str | None]  # Of the data and specification.

    @property
    def _results(self) -> dict[Analysis, ShelfLife]:
        return results_of(self.analyses)

    @property
    def _shortest(self) -> Analysis:
        return min(self._results.items(), key=lambda pair: pair[1]._known_life)[0]


def conclusion(analyses: Sequence[Analysis]) -> Record:
    """The fields of a study that follow from its analyses."""
    results = results_of(analyses)
    if len(results) < len(analyses):
        nothing = dict.fromkeys(("shelf_life", "claim", "limiting", "limited_by"))
        return nothing | {"status": "incomplete"}
    shortest = min(results.values(), key=lambda result: result._known_life)

    def severity(analysis: Analysis) -> tuple[float, float]:
        claim = results[analysis].claim
        return inf if claim is None else claim, results[analysis]._known_life

    limiting = min(results, key=severity)
    return {
        "shelf_life": shortest.shelf_life,
        "status": shortest.status,
        "claim": results[limiting].claim,
        "limiting": limiting,
        "limited_by": results[limiting]._limited_by,
    }
