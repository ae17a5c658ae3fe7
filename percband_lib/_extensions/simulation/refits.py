"""`simulate_coverage`: new responses about the fitted line, and a fresh fit of each set."""

from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from percband_lib._core import Array, checks, refusal
from percband_lib._core.bands import Band
from percband_lib._core.fit import Fit
from percband_lib._core.model import fitted_box, on_scale, scaled, standard_terms

from ..tolerance import ToleranceBand
from .percentile import percentile_misses
from .tolerance import tolerance_misses

MOST_RESPONSES = 100  # In one draw. Further residuals enter through their sum of squares.
_REMEDY = "the simulation is for the normal model's percentile_band and tolerance_band"
BATCH = 4096  # Draws at a time, which bounds the memory.
FAR = 1e7  # An end this many times further out than the data is as good as infinite.


@dataclass(frozen=True)
class SimulatedCoverage:
    """The share of simulated data sets whose band held, with its binomial standard error."""

    estimate: float
    standard_error: float
    draws: int


def simulate_coverage(band: Band, *, draws: int = 100_000, rng: Any = None) -> SimulatedCoverage:
    """How often simultaneous bands like this one hold on their whole domain.

    Each draw makes new normal responses about the fitted line, refits them, and checks every x
    of the domain. `rng` is a seed or a numpy Generator. Memory does not grow with `draws`.
    The result has the ``estimate``, its ``standard_error`` and the number of ``draws``.

    Examples
    --------
    >>> import percband_lib as pb
    >>> data = pb.datasets.ruberg_hsu()
    >>> band = pb.percentile_band(pb.fit_linear(data.x, data.y), quantile=0.05, domain=(0, 2))
    >>> check = pb.simulate_coverage(band, draws=100_000, rng=1)
    >>> abs(check.estimate - 0.95) < 3 * check.standard_error
    True
    """
    checks.instance("band", band, Band, _REMEDY)
    if not (isinstance(band.fit, Fit) and band._statement.is_simultaneous):
        raise refusal("band", f"is of another kind; {_REMEDY}.")
    draws = checks.count("draws", draws, least=1)
    rng = checks.generator(rng)
    model = _model_matrix(band.fit)
    held = sum(
        _count_held(band, model, min(BATCH, draws - done), rng) for done in range(0, draws, BATCH)
    )
    share = held / draws
    return SimulatedCoverage(share, sqrt(share * (1 - share) / draws), draws)


def _model_matrix(fit: Fit) -> Array:
    """The rows (1, s(x)) of the data, or else of a smaller experiment with the same X'X."""
    design, x = fit.design, fit.x
    is_whole_experiment = x is not None and design.df == len(x) - design.coefficients
    if x is not None and is_whole_experiment and design.n <= MOST_RESPONSES:
        columns = on_scale(design).forward(x).reshape(len(x), -1)
        return np.column_stack([np.ones(len(x)), standard_terms(design, columns)])
    terms = len(fit._standard)
    rows = min(terms + int(design.df), MOST_RESPONSES)
    model = np.linalg.qr(legendre.legvander(np.linspace(-1, 1, rows), terms - 1))[0]
    model[:, 0] *= sqrt(design.n)
    return model


def _count_held(band: Band, model: Array, draws: int, rng: np.random.Generator) -> int:
    fit = band.fit
    # In units of sigma, about the mean response. The cap keeps a steep line from costing digits.
    truth = np.concatenate([[0.0], np.clip(fit._standard[1:] / fit.sigma, -1e6, 1e6)])
    responses = truth @ model.T + rng.standard_normal((draws, len(model)))
    refitted = responses @ np.linalg.pinv(model).T
    squares = np.sum((responses - refitted @ model.T) ** 2, axis=1)
    if (other_df := fit.design.df - (len(model) - len(truth))) > 0:
        squares += rng.chisquare(other_df, draws)
    sigma = np.sqrt(squares / fit.design.df)

    box = scaled(fit.design, np.transpose(fitted_box(fit.design, band._box)))
    far = FAR * (1 + abs(np.clip(0, *box)))
    found = np.clip(box, -far, far), refitted - truth, sigma
    misses = tolerance_misses if isinstance(band, ToleranceBand) else percentile_misses
    return draws - int(misses(band, *found).sum())
