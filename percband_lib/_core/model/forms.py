"""The band forms: where a band is centred (θ), and how it widens (ξ).

A band is m̂(x) + zσ̂/θ, less c1 σ̂ w(x) and plus c2 σ̂ w(x), with w(x)² = 1/n + s² + z²ξ.
"""

from dataclasses import KW_ONLY, dataclass
from math import exp, expm1, gamma, log, sqrt

from .. import bad_value, checks, refusal

_SYMMETRIC = ("SB", "TBU", "TBE", "V", "UV", "TT")
FORMS = _SYMMETRIC + tuple(name + "a" for name in _SYMMETRIC)


@dataclass(frozen=True)
class Form:
    """A band form of your own.

    Attributes
    ----------
    xi : float
        At least 0. A bound with the constant c lies c σ̂ sqrt(1/n + s² + z² xi) from the centre.
    theta : float
        Greater than 0. The band's centre is the fitted mean plus z σ̂ / theta.
    symmetric : bool
        Whether the two constants must be equal.

    Examples
    --------
    >>> import percband_lib as pb
    >>> pb.Form(xi=0.1, theta=0.9, symmetric=False)
    Form(xi=0.1, theta=0.9, symmetric=False)
    """

    _: KW_ONLY
    xi: float
    theta: float
    symmetric: bool = False

    def __post_init__(self) -> None:
        xi = checks.number("xi", self.xi)
        theta = checks.positive("theta", self.theta)
        if xi < 0:
            raise bad_value("xi", xi, "; it must be at least 0.")
        # A frozen dataclass refuses `self.xi = ...`, so the checked values are stored this way.
        vars(self).update(xi=xi, theta=theta, symmetric=checks.flag("symmetric", self.symmetric))


AnyForm = str | Form  # A form, or the name of one.


def log_mean_u(df: float) -> float:
    """log E[U], where U = σ̂/σ. With a = df/2, E[U] = Γ(a + 1/2) / (Γ(a) sqrt(a))."""
    a = df / 2
    if a < 25:  # From 25 up, the series below is right to the last digit.
        return log(gamma(a + 0.5) / gamma(a) / sqrt(a))
    # Stirling's series. For a large a, Γ(a) overflows, and a difference of its logs loses digits.
    b = 1 / a
    return -b / 8 + b**3 / 192 - b**5 / 640 + 17 * b**7 / 14336


def resolve(form: AnyForm, df: float) -> Form:
    """The (xi, theta) of a named form, which depend on the degrees of freedom."""
    if isinstance(form, Form):
        return form
    if isinstance(form, str) and form == "optimal":
        raise refusal(
            "form",
            "'optimal' is the result of a search, so it cannot be used here. "
            "Pass Form(xi=c.xi, theta=c.theta), with c from critical_constants.",
        )
    if not isinstance(form, str) or form not in FORMS:
        raise bad_value(
            "form",
            form,
            f", which is unknown. The forms are {', '.join(FORMS)}; "
            "or pass a Form, or 'optimal' to search for the best one.",
        )
    name = form.removesuffix("a")
    if name == "TBE" and df <= 1:
        raise refusal(
            "form",
            f"{form!r} does not exist at one degree of freedom (df is {df:.12g}), where its "
            "theta is 0. Choose another form, such as 'UVa'.",
        )
    log_mean = log_mean_u(df)
    mean = exp(log_mean)  # μ = E[U]
    # expm1(x) is exp(x) - 1. It keeps the digits of ξ when μ is near 1.
    xi, theta = {
        "SB": (0.0, 1.0),
        "TBU": (0.0, mean),
        "TBE": (0.0, (1 - 1 / df) / mean),  # θ = 1 / E[1/U]
        "V": (-expm1(2 * log_mean), 1.0),  # ξ = 1 - μ²
        "UV": (expm1(-2 * log_mean), mean),  # ξ = 1/μ² - 1; the paper's Table 1 misprints it
        "TT": (1 / (2 * df), 1 - 1 / (4 * df)),  # UV, to first order in 1/df
    }[name]
    return Form(xi=xi, theta=theta, symmetric=name == form)  # No final "a" means symmetric.
