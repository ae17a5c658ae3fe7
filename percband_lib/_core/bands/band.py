"""The one `Band`, which every function that makes a band returns."""

from typing import Any, TypeVar

from .. import Axes, Blocks, Given, Record, Result, refusal
from ..fit import BaseFit
from ..model import as_points, checked_domain
from . import picture, report
from .guarantee import CheckedBand
from .limits import limits_of
from .statements import Statement

Kind = TypeVar("Kind", bound="Band")


class Band(CheckedBand, Result):
    """A fit, a statement about it, and the limits that make the statement true. Print it.

    Its attributes are the ``fit``, the arguments that made it, and what its method found. For
    `percentile_band` that is the `constants` and the `coverage`.

    Attributes
    ----------
    standard_error : float
        Of the confidence level, where that was found by drawing. Otherwise it is 0.
    average_width : float
        For a least-squares fit, the mean distance between a simultaneous band's bounds, on the
        scales of the fit. It may be inf.
    """

    def to_frame(self, x: Given = None) -> Any:
        """`evaluate` as a pandas DataFrame, with the column ``x`` and the index that `x` has."""
        import pandas as pd

        points = as_points(self.fit.design, x)[0].T[: 0 if x is None else None]
        places = dict(zip(self.fit._names if len(points) > 1 else ["x"], points, strict=False))
        limits = {name: y.ravel() for name, y in self.evaluate(x).items()}
        is_indexed = isinstance(x, pd.Series | pd.DataFrame) and len(x) == len(limits["lower"])
        return pd.DataFrame(places | limits, index=x.index if is_indexed else None)  # type: ignore[union-attr]

    def plot(
        self,
        ax: Axes | None = None,
        *,
        label: str | None = None,
        color: Any = None,
        data: bool = True,
    ) -> Axes:
        """Draw the data, the estimate and the band on `ax`, or in a new figure.

        With a `label`, the band has just that one entry in the legend. Pass ``data=False`` for
        all but one of the bands that share their axes. The legend names any check that failed.
        """
        return picture.draw(self, ax, label, color, data)

    def _blocks(self) -> Blocks:
        return report.of_bands([self], self.diagnostics, report.table_of([self]))

    def _record(self) -> Record:
        return self._attributes | {"fit": self.fit._record(), "guarantee": self._guarantee}


def answer(kind: type[Kind], fit: BaseFit, statement: Statement, rng: Any) -> Kind:
    """Check the fit and the domain, and ask for the limits."""
    if not isinstance(fit, BaseFit):
        remedy = "make one with fit_linear or Fit.from_summary"
        if hasattr(getattr(fit, "model", None), "exog"):  # It is from statsmodels.
            remedy = (
                "for OLS with a constant, pass pb.fit_linear(r.model.exog[:, 1:], r.model.endog)"
            )
        raise refusal("fit", f"is a {type(fit).__name__}, not a Fit; {remedy}.")
    design = fit.design
    if statement.domain is None and design.degree and not statement.is_simultaneous:
        statement.domain = fit._usual_domain
    box = checked_domain(design, statement.domain)
    if design.degree:
        statement.domain = box if len(box) > 1 else box[0]
    return kind(fit, statement, limits_of(fit, statement, rng))
