"""The tests behind the checks. Each check shares its rate of false alarms among its tests.

A rounded or censored result is known only to lie in an interval. Its residual is drawn from that
interval, as in Dunn and Smyth's (1996) randomised residuals, so that rounding alone raises no
alarm. The draws are seeded and follow the sorted data, so they do not depend on the rows' order.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, log_ndtr, ndtr, ndtri, ndtri_exp

from .. import Array
from ..model import Codes, Residuals, cells_of, centred, f_test, lack_of_fit, renumbered

FALSE_ALARMS = 0.01  # Of each check.
FEWEST_FOR_SHAPE = 8
FEW_IN_A_GROUP = 5


class Bend(NamedTuple):
    p_value: float
    misfit: Array  # The part of each score that a more flexible mean explains.


class Pile(NamedTuple):
    p_value: float
    sign: int  # 1 at the largest value, and -1 at the smallest.
    value: float
    ties: int


def randomised(residuals: Residuals, steps: Array) -> Array:
    """The scores, each drawn from within its interval and then freed of the fit again."""
    scores, censored = residuals.scores, residuals.censored
    widths = _in_scores(residuals, steps)
    if widths.max() < 0.02 and residuals.is_bounded.all():
        return residuals.model.remove_fit(scores)
    uniform = np.empty(len(scores))
    order = np.lexsort((scores.round(6), residuals.data.y, *residuals.x.T))
    uniform[order] = np.random.default_rng(0).uniform(size=len(scores))
    drawn = scores + widths * (uniform - 0.5)
    if np.any(censored):
        beyond = -censored * ndtri_exp(np.log(uniform) + log_ndtr(-censored * scores))
        drawn = np.where(censored, beyond, drawn)
    if (lowest := residuals.lowest) is not None:
        within = ndtri(ndtr(scores) - uniform * (ndtr(scores) - ndtr(lowest))).clip(lowest, scores)
        drawn = np.where(lowest < scores, within, drawn)
    return residuals.model.remove_fit(drawn)


def _in_scores(residuals: Residuals, steps: Array) -> Array:
    return (steps / residuals.data.y if residuals.data.log else steps) / residuals.sigma


def bend(residuals: Residuals, scores: Array) -> Bend | None:
    """F tests of one higher term, of all of them, and of lack of fit against replicates."""
    if not residuals.x.size:
        return None
    sse, df, tests = float(scores @ scores), residuals.model.df, []
    higher = residuals.higher_terms
    for columns in higher[:, :1], higher:
        rest = np.column_stack([residuals.model.remove_fit(column) for column in columns.T])
        u, lengths, _ = np.linalg.svd(rest, full_matrices=False)
        u = u[:, lengths > 1e-8 * np.linalg.norm(columns)]
        misfit = u @ (scores @ u)
        left = np.sum((scores - misfit) ** 2)
        if 0 < u.shape[1] < df:
            tests.append(Bend(f_test(sse, df, max(left, 1e-300), df - u.shape[1]).p_value, misfit))
    cells = cells_of(residuals.model.codes, *residuals.x.T)
    if test := lack_of_fit(scores, df, cells):
        tests.append(Bend(test.p_value, centred(scores, cells)[0][cells]))
    if not tests:
        return None
    strongest = min(tests, key=lambda test: test.p_value)
    return strongest._replace(p_value=strongest.p_value * len(tests))


def studentised(residuals: Residuals, scores: Array) -> tuple[Array, Codes]:
    """The scores with one variance, and their rows. A result that fixes its own fit has none."""
    rows = np.flatnonzero(residuals.model.leverage < 1 - 1e-9)
    return scores[rows] / np.sqrt(1 - residuals.model.leverage[rows]), rows


def spread_with_x(sizes: Array, scaled_x: Array, df: int) -> float | None:
    """Glejser's test: the regression of the residuals' absolute values on x."""
    terms = np.column_stack([np.ones(len(sizes)), scaled_x])
    coef, _, rank, _ = np.linalg.lstsq(terms, sizes, rcond=None)
    return _explains(sizes, terms @ coef, int(rank), df)


def spread_between(sizes: Array, groups: Codes, df: int) -> float | None:
    """Levene's test: the analysis of variance of the residuals' absolute values."""
    # In a smaller group the sizes are too alike.
    enough = np.bincount(groups)[groups] >= FEW_IN_A_GROUP
    if not enough.any():
        return None
    sizes = sizes[enough]
    groups = renumbered(groups[enough])
    return _explains(sizes, centred(sizes, groups)[0][groups], int(groups.max()) + 1, df)


def spread_of_small_groups(errors: Array, groups: Codes, shares: Array) -> float | None:
    """The F test of each group that is too small for Levene's against the rest, by Bonferroni.

    Each residual has its share of the degrees of freedom. Only a larger spread is looked for,
    since that is the one for which a small group's limits fail.
    """
    squares, df = np.bincount(groups, errors**2 * shares), np.bincount(groups, shares)
    small = (np.bincount(groups) < FEW_IN_A_GROUP) & (df > 0.5) & (df < df.sum() - 1)
    if not small.any():
        return None
    rest = np.maximum(squares.sum() - squares[small], 1e-300)
    df_rest = df.sum() - df[small]
    ratios = squares[small] / df[small] / (rest / df_rest)
    return fdtrc(df[small], df_rest, ratios).min() * small.sum()


def _explains(sizes: Array, fitted: Array, rank: int, df: int) -> float | None:
    """Residuals are correlated, so they count only as many observations as they have `df`."""
    count = min(len(sizes), df)
    left = np.sum((sizes - fitted) ** 2)
    if rank < 2 or count - rank < 4 or not left:
        return None
    return f_test(len(sizes) * sizes.var(), count - 1, left, count - rank).p_value


def shape_of(scores: Array) -> list[float]:
    """Their skewness and kurtosis."""
    return [np.mean(((scores - scores.mean()) / scores.std()) ** power) for power in (3, 4)]


def normality(scores: Array) -> float | None:
    """The Shapiro-Francia test, with Royston's (1993) p-value; beyond its range, Jarque and Bera's.

    SciPy's Shapiro-Wilk test has about the same power, but takes a second to import.
    """
    n = len(scores)
    if n < FEWEST_FOR_SHAPE or not np.ptp(scores):
        return None
    if n > 5000:
        skewness, kurtosis = shape_of(scores)
        statistic = n * (skewness**2 / 6 + (kurtosis - 3) ** 2 / 24)
        return np.exp(-statistic / 2)
    normal_scores = ndtri((np.arange(n) + 0.625) / (n + 0.25))
    unexplained = 1 - np.corrcoef(np.sort(scores), normal_scores)[0, 1] ** 2
    u, v = np.log(n), np.log(np.log(n))
    mean, sd = -1.2725 + 1.0521 * (v - u), 1.0308 - 0.26758 * (v + 2 / u)
    return ndtr((mean - np.log(max(unexplained, 1e-300))) / sd)


def has_few_values(y: Array) -> bool:
    """Normal results, rounded to a whole σ, have so few in under one study in 300."""
    distinct = len(np.unique(y))
    return (distinct <= 2 and len(y) >= 16) or (distinct <= 3 and len(y) >= 60)


def pile(residuals: Residuals, steps: Array, sign: int) -> Pile | None:
    """Ties at the largest or the smallest measured value.

    Let p be the chance that a result which reaches the last step of the rounding stays within it.
    The number of ties at the extreme then has about the logarithmic distribution, whose
    probabilities are in proportion to pᵏ/k.
    """
    y, censored, measured = residuals.data.y, residuals.censored, residuals.is_measured
    if not measured.any():
        return None
    value = sign * (sign * y[measured]).max()
    tied = np.flatnonzero(measured & (y == value))
    # Two may be one row, entered twice. Beside censored results, ties are no end of the sample.
    if len(tied) < 3 or (sign * y[censored == sign] >= sign * value).any():
        return None
    others, counts = np.unique(y[measured & (y != value)], return_counts=True)
    if counts.max(initial=0) >= len(tied) - 1:  # Others tie as much, as at inspection times.
        steps = np.maximum(steps, abs(others - value).min())
    widths = _in_scores(residuals, steps)[tied]
    scores = sign * residuals.scores[tied]
    stays = -np.expm1(log_ndtr(-scores - widths / 2) - log_ndtr(-scores + widths / 2))
    p = np.clip(stays.mean(), 1e-12, 0.999)
    k = np.arange(len(tied), len(tied) + 20_000)
    p_value = np.sum(np.exp(k * np.log(p)) / k) / -np.log1p(-p)
    return Pile(2 * p_value, sign, float(value), len(tied))  # Either end is tested.
