"""Prediction limits. By least squares they are m̂(x) ± t σ̂ sqrt(1 + 1/n + |s|²)."""

from typing import Any

from scipy.special import stdtrit

from percband_lib._core.bands import Band, Curve, Limits, Statement, Words, answer, answers
from percband_lib._core.engine import Side
from percband_lib._core.fit import BaseFit, Fit


def prediction_band(
    fit: BaseFit,
    *,
    domain: Any = None,
    confidence_level: float = 0.95,
    side: Side = "two-sided",
    rng: Any = 0,
) -> Band:
    """Limits for one new result, at one x, from a least-squares or a likelihood fit.

    The arguments are those of `pointwise_band`. The band's ``estimate`` is the fitted median.

    Examples
    --------
    >>> import percband_lib as pb
    >>> data = pb.datasets.ruberg_hsu()
    >>> pb.prediction_band(pb.fit_linear(data.x, data.y)).evaluate(1).lower.round(2)
    array([98.63])
    """
    asked = NextResult(domain=domain, confidence_level=confidence_level, side=side)
    return answer(Band, fit, asked, rng)


class NextResult(Statement):
    asked_with = "prediction_band"

    def words(self, fit: BaseFit) -> Words:
        subject = "the next result"
        limits = f"{self.level} prediction {self.limits}"
        where = " at one x chosen beforehand" if fit.design.degree else ""
        promise = (
            f"With probability {self.level}, one new result{where} lies {self.place}. "
            "That is no promise about a proportion of all results."
        )
        estimate = "fitted mean" if isinstance(fit, Fit) else "fitted median"
        return Words(subject, estimate, limits, f"{limits} for {subject}", promise)


@answers(Fit, NextResult)
def _limits(fit: Fit, asked: NextResult, rng: Any) -> Limits:
    t = -float(stdtrit(fit.df, asked.tail))
    lower, upper = (Curve(fit, multiple=multiple, added_variance=1) for multiple in (-t, t))
    return Limits(
        Curve(fit), lower, upper, {"method": "Student's t", "estimate": "the fitted mean"}
    )
