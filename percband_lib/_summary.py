"""A band in words, and as plain JSON types."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from ._fit import Fit, coefficients_about
from ._forms import Form
from ._request import finite_or_none

if TYPE_CHECKING:
    from ._band import Band


def as_text(band: Band) -> str:
    c, fit = band.constants, band.fit
    line = fit.design.coefficients == 2
    name = "custom" if isinstance(band.form, Form) else band.form
    kind = "two-sided" if band.side == "two-sided" else f"one-sided ({band.side})"
    digits = 4 if line else 2  # An estimate does not support more.
    exactness = "exact" if line else f"estimated, standard error {c.standard_error:.1g}"
    rows = {
        "domain": ", ".join(f"[{low:.12g}, {high:.12g}]" for low, high in band._box),
        "fit": _equation(fit),
        "sigma": f"{fit.sigma:.5g} on {fit.df:g} degrees of freedom (n = {fit.design.n})",
        "form": f"{name} (xi = {c.xi:.4g}, theta = {c.theta:.4g})",
        "constants": f"lower {c.lower:.{digits}f}, upper {c.upper:.{digits}f}",
        "coverage": f"{c.coverage:.{digits + 2}f} ({exactness})",
        "chance to fail": f"lower limit {c.miss_lower:.2%}, upper limit {c.miss_upper:.2%}",
    }
    if math.isfinite(c.area) and line:
        rows["area"] = f"{c.area:.5g}"
    elif math.isfinite(c.area):
        rows["volume"] = f"{c.area:.3g} (standard error {c.area_standard_error / c.area:.2%})"
    if math.isfinite(width := band.average_width):
        rows["average width"] = f"{width:.{digits + 1}g}"
    title = (
        f"{100 * band.confidence_level:g}% {kind} simultaneous band "
        f"for the {band.quantile:g} quantile"
    )
    return "\n".join([title, *(f"  {label:<16}{text}" for label, text in rows.items())])


def as_dict(band: Band) -> dict[str, Any]:
    fit, design = band.fit, band.fit.design
    box = [[finite_or_none(end) for end in pair] for pair in band._box]
    return {
        "quantile": band.quantile,
        "confidence_level": band.confidence_level,
        "domain": box if len(box) > 1 else box[0],
        "form": asdict(band.form) if isinstance(band.form, Form) else band.form,
        "side": band.side,
        "criterion": band.criterion,
        "constants": band.constants.to_dict(),
        "average_width": finite_or_none(band.average_width),
        "fit": {
            "coef": fit.coef.tolist(),
            "sigma": fit.sigma,
            "df": fit.df,
            "r_squared": fit.r_squared,
            "n": design.n,
            "mean": np.asarray(design.mean).tolist(),
            "sxx": np.asarray(design.sxx).tolist(),
            "degree": design.degree,
        },
    }


def _equation(fit: Fit) -> str:
    """Far from x = 0 six digits would cancel, so x is then measured from a round number."""
    design = fit.design
    means, spreads = np.atleast_1d(design.mean, np.sqrt(np.divide(design.sxx, design.n)))
    origin = [
        round(float(mean), -math.floor(math.log10(spread))) if abs(mean) > 10 * spread else 0.0
        for mean, spread in zip(means, spreads, strict=True)
    ]
    names = [f"x{j + 1}" for j in range(len(origin))] if len(origin) > 1 else ["x"]
    terms = [
        f"({name} {_signed(-at, 15)})" if at else name
        for name, at in zip(names, origin, strict=True)
    ]
    terms += [f"{terms[0]}^{power}" for power in range(2, design.degree + 1)]
    moved = coefficients_about(np.array(origin), design, fit._centre, fit._effects)
    intercept, *others = moved if any(origin) else fit.coef  # A summary's zeros stay exact.
    products = (f"{_signed(value, 6)} {term}" for value, term in zip(others, terms, strict=True))
    return f"y = {intercept:.6g} {' '.join(products)}"


def _signed(value: float, digits: int) -> str:
    return f"{'-' if value < 0 else '+'} {abs(value):.{digits}g}"
