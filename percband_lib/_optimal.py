"""The form of least area: a search over xi and theta, with the best pair found at each.

It runs in the plane of (log stretch, shift), where the area's curvature hardly depends on n or
the quantile. On a narrow domain the area may fall for ever, slightly, as xi grows. So the range
is bounded, and of the forms that are nearly best the one with the smallest xi is taken.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from . import _region
from ._checks import Array
from ._coverage import miss_probability
from ._forms import FORMS, Form, resolve
from ._pair import best_pair
from ._pivot import Pivot
from ._problem import Problem, stretch_and_shift
from ._request import Request

LARGEST_XI_TIMES_DF = 10.0  # About twenty times the xi of the named forms that have one.
NEARLY_BEST = 5e-4
NUDGE = 1e-5  # The step of the numerical derivatives.


class _Visit(NamedTuple):
    log_area: float
    log_stretch: float
    shift: float  # In units of the region's size.


class _Search:
    def __init__(self, request: Request) -> None:
        self.request, self.pivot = request, Pivot(request.design.df, request.delta)
        self.visits: list[_Visit] = []
        df = self.pivot.df
        # About the half-width of the pivot's cloud along T1.
        self.unit = math.sqrt(df * math.expm1(-2 * math.log(request.alpha) / df))
        self.unit *= math.sqrt(1 + request.delta**2 / (2 * df))

    def place(self, form: Form) -> tuple[float, float]:
        stretch, shift = stretch_and_shift(self.request.delta, form)
        return math.log(stretch), shift / self.unit

    def form(self, visit: _Visit) -> Form:
        delta = self.request.delta
        xi = math.expm1(2 * visit.log_stretch) / delta**2
        return Form(xi=xi, theta=delta / (visit.shift * self.unit))

    def log_area_and_gradient(self, place: Array) -> tuple[float, Array]:
        """At a best pair the constants need no second search: one Newton step follows the level."""
        problem = self._problem(*place)
        best = best_pair(problem, self.request.alpha, by_area=True)

        def log_area(problem: Problem, growth: float) -> float:
            area = _region.area(problem.angles, best.c1 + growth, best.c2 + growth)
            return math.log(problem.stretch * area)

        here = log_area(problem, 0.0)
        self.visits.append(_Visit(here, *place))
        gradient = []
        for nudged in place + NUDGE * np.eye(2):
            problem = self._problem(*nudged)
            miss, rate1, rate2 = miss_probability(problem, best.c1, best.c2)
            gradient.append(log_area(problem, (miss - best.miss) / (rate1 + rate2)) - here)
        return here, np.array(gradient) / NUDGE

    def descend(self, start: tuple[float, float], bounds: list[tuple[float, float]]) -> _Visit:
        from scipy.optimize import minimize  # Slow to import.

        first = len(self.visits)
        options = {"ftol": 1e-8, "gtol": 1e-4, "maxfun": 18, "maxls": 6}
        minimize(
            self.log_area_and_gradient,
            np.clip(start, *np.transpose(bounds)),
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options=options,
        )
        return min(self.visits[first:])

    def _problem(self, log_stretch: float, shift: float) -> Problem:
        design, domain = self.request.design, self.request.box[0]
        return Problem(self.pivot, math.exp(log_stretch), float(shift) * self.unit, design, domain)


def optimal_form(request: Request) -> Form:
    _check(request)
    df, (low, high) = request.design.df, request.box[0]
    if abs(request.delta) < 1e-6 or low == high:  # Then xi and theta make no difference.
        return resolve("TBUa" if request.delta else "TBU", df)

    search = _Search(request)
    named = [resolve(name, df) for name in FORMS[6:] if df > 1 or name != "TBEa"]
    named = [form for form in named if form.theta > 1e-3]
    for form in named:
        search.log_area_and_gradient(np.array(search.place(form)))
    best_named = min(search.visits)
    stretches, shifts = _bounds(search, named)
    best = search.descend(best_named[1:], [stretches, shifts])
    goal = min(best.log_area + math.log1p(NEARLY_BEST), best_named.log_area)
    _lower_the_stretch(search, best, goal, shifts)
    good = [visit for visit in search.visits if visit.log_area <= goal]
    chosen = min(good, key=lambda visit: (visit.log_stretch, visit.log_area))
    index = search.visits.index(chosen)
    return named[index] if index < len(named) else search.form(chosen)


def _bounds(search: _Search, named: list[Form]) -> list[tuple[float, float]]:
    """xi up to a multiple of 1/df, and theta within the values that U itself plausibly takes."""
    df, tail = search.pivot.df, search.request.alpha / 20
    thetas = [math.sqrt(chdtri(df, p) / df) for p in (tail, 1 - tail)]
    thetas = [max(theta, 1e-4) for theta in thetas] + [form.theta for form in named]
    places = [search.place(Form(xi=LARGEST_XI_TIMES_DF / df, theta=theta)) for theta in thetas]
    return [(0.0, places[0][0]), (min(places)[1], max(places)[1])]


def _lower_the_stretch(
    search: _Search, best: _Visit, goal: float, shifts: tuple[float, float]
) -> None:
    """Visit the least stretch at which some shift still reaches the goal."""
    from scipy.optimize import brentq  # Slow to import.

    allowed = math.sqrt(goal - best.log_area)
    profile = [best]

    def shortfall(log_stretch: float) -> float:
        """A square root, since the area rises as the square of the distance from its minimum."""
        if log_stretch == best.log_stretch:
            return -allowed
        nearest = min(profile, key=lambda visit: abs(visit.log_stretch - log_stretch))
        visit = search.descend((log_stretch, nearest.shift), [(log_stretch, log_stretch), shifts])
        profile.append(visit)
        share = math.sqrt(max(visit.log_area - best.log_area, 0.0)) / allowed
        return (
            0.0 if share <= 1 and (share > 0.99 or not log_stretch) else (share - 0.995) * allowed
        )

    if allowed > 1e-4 and best.log_stretch > 0:
        brentq(
            shortfall, 0.0, best.log_stretch, xtol=1e-3 * best.log_stretch, maxiter=8, disp=False
        )


def _check(request: Request) -> None:
    if request.side != "two-sided":
        raise ValueError(
            f"form 'optimal' makes the area least, and with side={request.side!r} the area is "
            "infinite. Use side='two-sided', or form='UV'."
        )
    if not request.by_area:
        raise ValueError(
            "form 'optimal' makes the area least, so criterion cannot be 'width'. "
            "Use criterion='area', or a named form."
        )
    if request.design.coefficients > 2:
        raise ValueError(
            f"form 'optimal' is for straight lines, and this design has "
            f"{request.design.coefficients} coefficients. Use a named form, such as 'UVa'."
        )
