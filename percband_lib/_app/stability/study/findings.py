"""What a study finds, as data."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from percband_lib._core.diagnostic import Diagnostic, messages
from ...reading import LeftOut
from ..result import ShelfLife
from ..rules.combinations import Schedule
from .analysis import Analysis


@dataclass(frozen=True, eq=False, kw_only=True)
class StudyFindings:
    shelf_life: float | None
    status: str
    claim: int | None
    limiting: Analysis | None
    limited_by: str | None
    analyses: tuple[Analysis, ...] = field(repr=False)
    not_analysed: tuple[str, ...]
    time_unit: str | None
    skipped_rows: tuple[int, ...]
    diagnostics: tuple[Diagnostic, ...]
    _left_out: LeftOut = field(repr=False)
    _design: tuple[Schedule, ...] = field(repr=False)
    _other_conditions: str = field(repr=False)  # What their rows showed, if any were named.
    _checksums: tuple[str | None, str | None] = field(repr=False)  # Of the data and specification.

    @property
    def warnings(self) -> tuple[str, ...]:
        """The messages of the `diagnostics`."""
        return messages(self.diagnostics)

    @property
    def _results(self) -> dict[Analysis, ShelfLife]:
        return {analysis: analysis.result for analysis in self.analyses if analysis.result}

    @property
    def _shortest(self) -> Analysis:
        return min(self._results.items(), key=lambda pair: pair[1]._lasts)[0]


def conclusion(analyses: Sequence[Analysis]) -> dict[str, Any]:
    """The fields of a study that follow from its analyses."""
    results = {analysis: analysis.result for analysis in analyses if analysis.result}
    if len(results) < len(analyses):
        nothing = dict.fromkeys(("shelf_life", "claim", "limiting", "limited_by"))
        return nothing | {"status": "incomplete"}
    shortest = min(results.values(), key=lambda result: result._lasts)

    def severity(analysis: Analysis) -> tuple[float, float]:
        claim = results[analysis].claim
        return math.inf if claim is None else claim, results[analysis]._lasts

    limiting = min(results, key=severity)
    return {
        "shelf_life": shortest.shelf_life,
        "status": shortest.status,
        "claim": results[limiting].claim,
        "limiting": limiting,
        "limited_by": results[limiting]._limited_by,
    }
