"""One analysis of a study."""

from collections.abc import Sequence
from dataclasses import dataclass

from percband_lib._core import (
    Blocks,
    Diagnostics,
    Message,
    Paragraph,
    Record,
    Result,
    Texts,
    Warnings,
)

from ...reading import Table
from ..codes import StabilityCode
from ..result import ShelfLife


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Result):
    """One attribute, in one combination of the `by` columns.

    Attributes
    ----------
    attribute : str
    group : dict
        The label in each `by` column.
    unit : str or None
        Of the results, from the specification or the cells.
    result : ShelfLife or None
    table : Table or None
        The results that it was computed from, with their rows.
    problem : str or None
        Why there is no result, if there is none.
    """

    attribute: str
    group: Texts
    unit: str | None = None
    result: ShelfLife | None = None
    table: Table | None = None
    problem: str | None = None

    @property
    def label(self) -> str:
        """The attribute and its group, in words."""
        return (
            f"{self.attribute} ({', '.join(self.group.values())})" if self.group else self.attribute
        )

    @property
    def shelf_life(self) -> float | None:
        """That of the result, if there is one."""
        return self.result.shelf_life if self.result else None

    @property
    def diagnostics(self) -> Diagnostics:
        """Those of the result, or else the one that says why there is none."""
        if self.result:
            return self.result.diagnostics
        finding = Message(f"{self.label} cannot be analysed: ", self.problem or "")
        return (StabilityCode.NOT_ANALYSED(finding),)

    def _blocks(self) -> Blocks:
        return [
            Paragraph("Analysis", self.label),
            *(self.result._blocks() if self.result else [Warnings(self.diagnostics)]),
        ]

    def _record(self) -> Record:
        labels = {name: getattr(self, name) for name in ("attribute", "group", "unit", "problem")}
        absent = {"shelf_life": None, "claim": None, "status": "not-analysed"}
        return labels | (self.result._record() if self.result else absent)


def results_of(analyses: Sequence[Analysis]) -> dict[Analysis, ShelfLife]:
    return {analysis: analysis.result for analysis in analyses if analysis.result}
