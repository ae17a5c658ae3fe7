"""The worst x, for each of many fits with more than two coefficients.

A fit is off by e(x) = N · (1/sqrt(n), s(x)). Its band holds when U × multiple is at least its
*required multiple*, the largest value over the domain of w(e(x)) / profile(d(x)).
"""

import itertools
from math import inf, sqrt

import numpy as np

from percband_lib._core import Array, Function
from percband_lib._core.model import evaluate_rows, squared_length, term_matrix

from .setting import FAR, Setting

HALVINGS = 5  # Of the grid's step, about its best node. The largest is then right to about 1e-5.


def required_multiples(setting: Setting, errors: Array) -> Array:
    """The required multiple of each row of `errors`, which holds one N."""
    search = _on_interval if setting.design.degree > 1 else _on_box
    batches = np.array_split(errors, 1 + len(errors) // 8192)  # This bounds the memory.
    return np.concatenate([search(setting, batch) for batch in batches])


def terms_at(setting: Setting, points: Array) -> Array:
    """The rows (1/sqrt(n), s(x)), for points given in standard deviations of each column."""
    design = setting.design
    s = design._basis.at(points / sqrt(design.n))
    return np.column_stack([np.full(len(s), design.n**-0.5), s])


def _required(setting: Setting, e: Array, d: Array) -> Array:
    return setting.offset.w(e) / setting.profile(d)


def _largest(value: Function, low: Array, high: Array, nodes: int) -> Array:
    """The largest value from each `low` to its `high`: on a grid, and then about the best node."""
    step = (high - low) / (nodes - 1)
    rows = np.arange(len(low))
    places = low[:, None] + step[:, None] * np.arange(nodes)
    best = np.full(len(low), -inf)
    centre = low
    for halving in range(1, HALVINGS + 2):
        values = value(places)
        at = values.argmax(axis=1)
        centre = np.where(values[rows, at] > best, places[rows, at], centre)
        best = np.maximum(best, values[rows, at])
        sides = centre[:, None] + step[:, None] * np.array([-1, 1]) / 2**halving
        places = sides.clip(low[:, None], high[:, None])
    return best


def _on_interval(setting: Setting, errors: Array) -> Array:
    """A polynomial's x is measured by an angle, which tames far ends."""
    design = setting.design
    terms = term_matrix(setting.design)
    e_of_x = errors[:, 1:] @ terms.T
    e_of_x[:, 0] += errors[:, 0] / sqrt(design.n)
    variance = squared_length(terms, 1 / design.n)

    def value(angles: Array) -> Array:
        x = np.tan(angles) / sqrt(design.n)
        return _required(setting, evaluate_rows(e_of_x, x), np.sqrt(evaluate_rows(variance, x)))

    low, high = np.arctan(setting.ends.clip(-FAR, FAR)) * np.ones(len(errors))
    return _largest(value, low, high, nodes=16 * design.degree + 1)


def _on_box(setting: Setting, errors: Array) -> Array:
    """The requirement rises with |e| and falls with d, so the worst x has the least d for its e.

    Those points minimise |s|²/2 - μ e(x) for some μ. On each face of the box they lie on a line,
    along which e = e0 + μ q² and d² = d0² + μ² q². Only the μ whose minimum is on that face count.
    """
    ends = setting.ends.clip(-FAR, FAR)
    best = np.zeros(len(errors))
    axes = term_matrix(setting.design)[1:] / sqrt(setting.design.n)  # How each column moves s.
    choices = [(0, 1, None) if low < high else (0,) for low, high in ends.T]
    for face in itertools.product(*choices):
        free = np.array([end is None for end in face])
        point = np.array([0.0 if end is None else ends[end, j] for j, end in enumerate(face)])
        to_place = np.linalg.pinv(axes[free])
        point[free] = -terms_at(setting, point[None])[0, 1:] @ to_place  # The face's least d.
        terms = terms_at(setting, point[None])[0]
        e0 = errors @ terms
        d0 = float(np.linalg.norm(terms))
        if not free.any():
            best = np.maximum(best, _required(setting, e0, np.array(d0)))
            continue

        # Every condition on μ has the form start + μ × pace >= 0. The point must stay on the
        # face, and must not gain by leaving any of the walls that it is on.
        move = errors[:, 1:] @ to_place
        rise = move @ axes[free]
        walls = [j for j, end in enumerate(face) if end is not None and len(choices[j]) > 1]
        inward = axes[walls] * np.array([1 - 2 * face[j] for j in walls]).reshape(-1, 1)  # type: ignore[operator]
        start = np.r_[point[free] - ends[0, free], ends[1, free] - point[free], inward @ terms[1:]]
        pace = np.hstack([move, -move, (rise - errors[:, 1:]) @ inward.T])
        bound = -start / np.where(pace == 0, 1e-300, pace)
        low = np.where(pace >= 0, bound, -inf).max(axis=1)
        high = np.where(pace < 0, bound, inf).min(axis=1)
        on = low < high
        q = np.linalg.norm(rise[on], axis=1)

        def value(angles: Array, e0: Array = e0[on], q: Array = q, d0: float = d0) -> Array:
            return _required(
                setting, e0[:, None] + q[:, None] * d0 * np.tan(angles), d0 / np.cos(angles)
            )

        found = _largest(value, np.arctan(low[on] * q / d0), np.arctan(high[on] * q / d0), nodes=9)
        best[on] = np.maximum(best[on], found)
    return best
