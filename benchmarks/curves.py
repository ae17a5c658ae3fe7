"""Quasi-Monte Carlo for three and four coefficients, against plain simulation to the same error."""

import math
from typing import Any

import numpy as np
from scipy.special import ndtri

import percband_lib as pb
from percband_lib._curved._domains import domain_of
from percband_lib._design import checked_domain
from percband_lib._problem import stretch_and_shift

from .measure import peak_megabytes, report, timed

QUANTILE, LEVEL = 0.05, 0.95


def plain_simulation(design: pb.Design, domain: Any, draws: int) -> float:
    """A symmetric constant from independent pivots, with the library's own exact supremum."""
    delta = float(ndtri(QUANTILE)) * math.sqrt(design.n)
    stretch, shift = stretch_and_shift(delta, pb.theory.form_parameters("UV", design.df))
    region = domain_of(design, checked_domain(design, domain), stretch)
    rng, largest = np.random.default_rng(1), np.empty(draws)
    for batch in np.array_split(largest, 1 + draws // 8000):
        pivots = rng.standard_normal((design.coefficients, len(batch)))
        pivots[0] -= delta
        pivots /= np.sqrt(rng.chisquare(design.df, len(batch)) / design.df)
        pivots[0] = (pivots[0] + shift) / stretch
        batch[:] = region.suprema((region.matrix @ pivots).T).max(axis=0)
    return float(np.quantile(largest, LEVEL))


def compare_with_simulation() -> None:
    x, table = np.linspace(0, 10, 20), np.random.default_rng(1).normal(size=(20, 3))
    cases: dict[str, tuple[pb.Design, Any]] = {
        "quadratic": (pb.Design.from_x(x, degree=2), (0, 10)),
        "cubic": (pb.Design.from_x(x, degree=3), (0, 10)),
        "2 covariates": (pb.Design.from_x(table[:, :2]), [(-1, 1)] * 2),
        "3 covariates": (pb.Design.from_x(table), [(-1, 1)] * 3),
    }
    print("n = 20. Plain simulation finds one constant and no volume, to the same standard error.")
    print("model         form  seconds    MB    error  volume  plain s  speed-up")
    met = True
    for name, (design, domain) in cases.items():
        for form in "UV", "UVa":
            setting = {"quantile": QUANTILE, "domain": domain, "form": form}
            time, c = timed(pb.critical_constants, design, repeats=2, **setting)
            peak = peak_megabytes(pb.critical_constants, design, **setting)
            needed = LEVEL * (1 - LEVEL) / c.standard_error**2
            # Its time is proportional to its draws, so a million of them are timed and scaled up.
            plain = timed(plain_simulation, design, domain, 10**6, repeats=1)[0] * needed / 10**6
            volume_error = c.area_standard_error / c.area
            print(
                f"{name:14}{form:5}{time:8.2f}{peak:6.0f}{c.standard_error:9.1e}"
                f"{volume_error:8.2%}{plain:9.1f}{plain / time:10.0f}"
            )
            met &= time < 10 and peak < 500 and plain > 5 * time
            met &= c.standard_error <= 2e-4 and volume_error < 0.005
    report("all of them", "10 s, 500 MB, error 2e-4, volume 0.5%, speed-up 5", met)
