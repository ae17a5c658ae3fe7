"""`Study`: the analyses, and the one proposal that follows from them."""

from percband_lib._core import Axes, Blocks, Record, Result, short
from percband_lib._core.show.figures import plain_text

from . import report
from .findings import StudyFindings


class Study(StudyFindings, Result):
    """A product's estimated and proposed shelf life. Print it for a summary.

    Attributes
    ----------
    shelf_life : float or None
        The least estimate of all analyses, in `time_unit`.
    status : str
        That estimate's, as in `ShelfLife`; or "incomplete" if an analysis could not be done.
        An incomplete study has neither shelf life.
    claim : int or None
        The proposed shelf life: the least of all analyses, in whole months. It needs `time_unit`.
    limiting : Analysis or None
        The analysis with the least proposal and, among those, the least estimate.
    limited_by : {"crossing", "cap", "domain"} or None
        What sets its proposal: the estimate, the extrapolation limit, or the times searched.
    analyses : tuple of Analysis
        In the order of the specification, and then of the data.
    not_analysed : tuple of str
        What the data hold but the specification does not.
    time_unit : str or None
    skipped_rows : tuple of int
        The rows that have no time or no result.
    diagnostics : tuple of Diagnostic
        The notes on the files, and those of every analysis. ``warnings`` has their messages.
    """

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the limiting analysis, or else the shortest that was done, and return the axes."""
        analysis = self.limiting or self._shortest
        ax = self._results[analysis].plot(ax)
        ax.set_ylabel(short(analysis.label, 50), **plain_text())
        return ax

    def _blocks(self) -> Blocks:
        return report.summary(self)

    def _record(self) -> Record:
        limiting = None
        if (worst := self.limiting) and worst.result:
            limiting = {
                "attribute": worst.attribute,
                "group": worst.group,
                "batch": worst.result.limiting_batch,
                "side": worst.result.side,
                "index": self.analyses.index(worst),
            }
        return super()._record() | {
            "limiting": limiting,
            "left_out": self._left_out.to_dict()["left_out_by_reason"],
            "design": self._design,
            "other_conditions": self._other_conditions or None,
        }
