"""Quasi-Monte Carlo for three and four coefficients, against plain simulation to the same error."""

from typing import Any

import numpy as np

import percband_lib as pb
from percband_lib._core.engine import rays, validate

from .measure import peak_megabytes, timed

QUANTILE, LEVEL = 0.05, 0.95


def plain_simulation(design: pb.Design, domain: Any, draws: int) -> float:
    """A symmetric constant from independent pivots, with the library's own exact supremum."""
    problem = validate(design, QUANTILE, domain, "UV")
    region = rays.domain_of(design, problem.box, problem.k)
    rng, largest = np.random.default_rng(1), np.empty(draws)
    for batch in np.array_split(largest, 1 + draws // 8000):
        pivots = rng.standard_normal((design.coefficients, len(batch)))
        pivots[0] -= problem.delta
        pivots /= np.sqrt(rng.chisquare(design.df, len(batch)) / design.df)
        pivots[0] = (pivots[0] + problem.shift) / problem.k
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
