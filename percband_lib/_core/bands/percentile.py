"""The simultaneous band for a percentile line: a fit and its constants, in the user's units.

l(x) = m̂(x) + zσ̂/θ - c1 σ̂ w(x),    u(x) = m̂(x) + zσ̂/θ + c2 σ̂ w(x)
"""

from math import isfinite
from typing import Any

from scipy.special import ndtri

from .. import Texts
from ..engine import Constants, Criterion, Side, constants_for, validate
from ..fit import BaseFit, Fit
from ..model import AnyForm, Form, resolve
from .band import Band, answer
from .curve import Curve
from .limits import Limits, answers, coverage_row
from .statements import Percentile
from .width import mean_w, width_row


def percentile_band(
    fit: BaseFit,
    *,
    quantile: float,
    domain: Any = None,
    confidence_level: float = 0.95,
    form: AnyForm = "UVa",
    side: Side = "two-sided",
    criterion: Criterion = "area",
    rng: Any = 0,
) -> Band:
    """A confidence band that covers the true percentile line on the whole domain at once.

    Parameters
    ----------
    fit : Fit or LikelihoodFit
        From `fit_linear`, `Fit.from_summary`, `fit_groups` or `fit_likelihood`.
    quantile : float
        Which percentile line, as a fraction: 0.05 for the 5th percentile.
    domain : (low, high), or one such pair for each covariate
        Where the band must cover, in the units of x. An end may be infinite.
        Leave it out only for a single sample, which has no x.
    confidence_level : float
        The probability that the band covers on the whole domain.
    form : str or Form
        A name from `FORMS`, a `Form`, or "optimal" for the least area over xi and theta too.
    side : {"two-sided", "lower", "upper"}
        Which bounds the band has.
    criterion : {"area", "width"}
        What the two constants of an asymmetric form minimise.
    rng : int or numpy.random.Generator
        A seed, used only with more than two coefficients or a likelihood fit.

    Examples
    --------
    >>> import percband_lib as pb
    >>> data = pb.datasets.ruberg_hsu()
    >>> band = pb.percentile_band(pb.fit_linear(data.x, data.y), quantile=0.05, domain=(0, 2))
    >>> band.evaluate([0, 1, 2]).lower.round(2)
    array([99.96, 98.49, 96.97])
    >>> round(band.crossings(98).lower[0], 3)
    1.327
    """
    statement = Percentile(
        quantile=quantile,
        domain=domain,
        confidence_level=confidence_level,
        side=side,
        form=form,
        criterion=criterion,
    )
    return answer(Band, fit, statement, rng)


@answers(Fit, Percentile)
def exact_limits(fit: Fit, asked: Percentile, rng: Any) -> Limits:
    problem = validate(fit.design, **vars(asked), may_search=True)
    c = constants_for(problem, rng)
    z = float(ndtri(asked.quantile))  # ndtri is the normal quantile.
    # The form "optimal" chooses θ for the least area, so its centre can be a poor estimate.
    # It reports the unbiased estimate of UV instead.
    theta = resolve("UV", fit.df).theta if problem.optimal else c.theta
    width = (c.lower + c.upper) * fit.sigma * mean_w(fit.design, problem.box, z * z * c.xi)
    return Limits(
        estimate=Curve(fit, z / theta),
        lower=Curve(fit, z / c.theta, -c.lower, added_variance=z * z * c.xi),
        upper=Curve(fit, z / c.theta, c.upper, added_variance=z * z * c.xi),
        details=width_row(fit, width) | _constants_in_words(c, asked.form, fit),
        facts=vars(asked) | {"constants": c, "coverage": c.coverage, "average_width": width},
        standard_error=c.standard_error,
    )


def _constants_in_words(c: Constants, form: AnyForm, fit: Fit) -> Texts:
    is_line = fit.design.coefficients <= 2
    digits = 4 if is_line else 2  # An estimate does not support more.
    source = "our search over xi and theta" if form == "optimal" else "Wang, Han, Liu and Bretz"
    rows = {
        "method": f"{source}, by {'numerical integration' if is_line else 'quasi-Monte Carlo'}",
        **coverage_row(c.coverage, c.standard_error),
        "non-coverage": f"lower limit {c.miss_lower:.2%}, upper limit {c.miss_upper:.2%}",
        "constants": f"lower {c.lower:.{digits}f}, upper {c.upper:.{digits}f}",
        "form": f"{'custom' if isinstance(form, Form) else form} "
        f"(xi = {c.xi:.4g}, theta = {c.theta:.4g})",
    }
    if isfinite(c.area) and is_line:
        rows["area"] = f"{c.area:.5g}"
    elif isfinite(c.area):
        rows["volume"] = f"{c.area:.3g} (standard error {c.area_standard_error / c.area:.2%})"
    return rows
