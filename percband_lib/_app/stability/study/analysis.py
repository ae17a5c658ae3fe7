"""One analysis of a study."""

from dataclasses import dataclass, field
from typing import Any

from percband_lib._core.diagnostic import Diagnostic, diagnostics_record
from ...reading import Table
from ..result import ShelfLife


@dataclass(frozen=True, eq=False)
class Analysis:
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
    group: dict[str, str]
    unit: str | None = None
    result: ShelfLife | None = field(default=None, repr=False)
    table: Table | None = field(default=None, repr=False)
    problem: str | None = None
    _failure: Diagnostic | None = field(default=None, repr=False)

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
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """Those of the result, or else the one that says why there is none."""
        if self.result:
            return self.result.diagnostics
        return (self._failure,) if self._failure else ()

    def to_dict(self) -> dict[str, Any]:
        """The labels, and every key of the result's own dictionary, in plain JSON types."""
        record = {"attribute": self.attribute, "group": dict(self.group), "unit": self.unit}
        absent: dict[str, Any] = {
            "shelf_life": None,
            "claim": None,
            "status": "not-analysed",
            **diagnostics_record(self.diagnostics),
        }
        return (
            record | {"problem": self.problem} | (self.result.to_dict() if self.result else absent)
        )
