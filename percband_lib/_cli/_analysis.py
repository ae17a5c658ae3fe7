"""Run a command, and put its findings in the one shape that every output is made from."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _checks, datasets
from .._band import percentile_band
from .._checks import Array
from .._fit import fit_linear
from .._reading import Table, read_table
from .._request import finite_or_none
from .._version import __version__
from ..stability import _words, shelf_life

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMAT_VERSION = 1
_NOT_INPUTS = ("command", "json", "plot", "report")
_FILE_OPTIONS = ("file", "x", "y", "batch", "sheet", "where")
_EXAMPLE = {
    "file": None,
    "x": "Time (years)",
    "y": "Drug content (%)",
    "quantile": 0.05,
    "domain": [0.0, 2.0],
    "limit": 98.0,
    "confidence_level": 0.95,
    "form": "UVa",
    "side": "two-sided",
    "criterion": "area",
}


@dataclass(frozen=True)
class Residuals:
    """One batch's residuals, each divided by the estimate of σ."""

    name: object
    x: Array
    scaled: Array


@dataclass(frozen=True)
class Analysis:
    title: str
    inputs: dict[str, Any]
    table: Table
    record: dict[str, Any]
    summary: str
    verdict: str
    warnings: tuple[str, ...]
    fit_table: list[list[str]]
    explanation: list[tuple[str, str]]
    residuals: list[Residuals]
    draw: Callable[[Axes], object]

    @property
    def source(self) -> str:
        name = self.inputs["file"] or "the tablets of Ruberg and Hsu (1992)"
        picks = [f", {k} = {' or '.join(v)}" for k, v in self.inputs.get("where", {}).items()]
        text = f"{self.inputs['y']} against {self.inputs['x']}, from {name}{''.join(picks)}"
        return _words.printable(f"{text}: {self.table}.")

    def document(self, command: str) -> dict[str, Any]:
        table = self.table
        return {
            "format_version": FORMAT_VERSION,
            "library_version": __version__,
            "command": command,
            "inputs": _finite(self.inputs),
            "data": {
                "n": len(table.x),
                "skipped": table.skipped,
                "skipped_rows": list(table.skipped_rows),
            },
            "result": self.record,
        }


def analyse(arguments: Namespace) -> Analysis:
    if arguments.command == "example":
        data = datasets.ruberg_hsu()
        return _band(_EXAMPLE, Table(data.x, data.y, None, np.arange(len(data.x)) + 1, ()))
    inputs = {k: v for k, v in vars(arguments).items() if k not in _NOT_INPUTS}
    inputs["where"] = {}
    for column, value in arguments.where:
        inputs["where"].setdefault(column, []).append(value)
    table = read_table(inputs["file"], **{k: inputs[k] for k in _FILE_OPTIONS[1:] if k in inputs})
    return (_band if arguments.command == "band" else _shelf_life)(inputs, table)


def _shelf_life(inputs: dict[str, Any], table: Table) -> Analysis:
    options = {k: v for k, v in inputs.items() if k not in _FILE_OPTIONS}
    if inputs["log"] and table.y.min() <= 0:
        i = int(np.argmax(table.y <= 0))
        raise ValueError(
            f"row {table.rows[i]}, column {inputs['y']!r}: {table.y[i]:g} has no logarithm; "
            "--log needs positive results"
        )
    result = shelf_life(table.x, table.y, batch=table.batch, **options)
    return Analysis(
        title="Shelf life",
        inputs=inputs,
        table=table,
        record=result.to_dict(),
        summary=result.summary(),
        verdict=f"Shelf life: {_words.verdict(result)}",
        warnings=result.warnings,
        fit_table=_words.batch_table(result),
        explanation=_words.explanation(result),
        residuals=[Residuals(b.name, b.x, b.residuals / b.fit.sigma) for b in result.batches],
        draw=result.plot,
    )


def _band(inputs: dict[str, Any], table: Table) -> Analysis:
    limit = None if inputs["limit"] is None else _checks.number("--limit", inputs["limit"])
    options = {k: v for k, v in inputs.items() if k not in (*_FILE_OPTIONS, "limit")}
    fit = fit_linear(table.x, table.y)
    band = percentile_band(fit, **options)
    summary, crossings = str(band), None
    if limit is not None:
        found = band.crossings(limit)
        curves = [c for c in ("lower", "upper") if band.side in (c, "two-sided")]
        crossings = {c: list(getattr(found, c)) for c in ("estimate", "lower", "upper")}
        summary += f"\nWhere each curve meets {limit:.10g} in the domain"
        for curve in ("estimate", *curves):
            places = ", ".join(f"{x:.7g}" for x in crossings[curve])
            summary += f"\n  {curve:<10}{f'x = {places}' if places else 'nowhere'}"

    def draw(ax: Axes) -> None:
        band.plot(ax=ax)
        if limit is not None:
            ax.axhline(limit, color="#808080", linestyle="-.", label=f"limit {limit:.10g}")
            ax.legend()

    numbers = (*fit.coef, fit.sigma, fit.df, fit.r_squared)
    return Analysis(
        title="Percentile band",
        inputs=inputs,
        table=table,
        record=band.to_dict() | {"crossings": crossings},
        summary=summary,
        verdict=summary,
        warnings=(),
        fit_table=[["intercept", "slope", "sigma", "df", "R²"], [f"{v:.6g}" for v in numbers]],
        explanation=_explain_band(inputs),
        residuals=[Residuals(None, table.x, (table.y - fit.predict(table.x)) / fit.sigma)],
        draw=draw,
    )


def _explain_band(inputs: dict[str, Any]) -> list[tuple[str, str]]:
    low, high = inputs["domain"]
    place = {"lower": "above the lower limit", "upper": "below the upper limit"}
    name = f"{inputs['form']} band of Wang, Han, Liu and Bretz"
    if inputs["form"] == "optimal":
        name = "band of least area, found by percband's own search over xi and theta"
    method = (
        f"The exact {name}, about a least-squares line. Its constants come from numerical "
        "integration."
    )
    guarantee = (
        f"With {_words.percent(inputs['confidence_level'])} confidence, the true "
        f"{inputs['quantile']:g} quantile lies {place.get(inputs['side'], 'between the limits')} "
        f"at every x from {low:g} to {high:g} at once."
    )
    scope = (
        "The percentile is that of measured results, taken as independent and normal about a "
        "straight line, with constant variance."
    )
    return [("Method", method), ("Guarantee", guarantee), ("Scope", scope)]


def _finite(inputs: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity, so an open end of the domain is null."""
    domain = inputs["domain"] and [finite_or_none(end) for end in inputs["domain"]]
    return inputs | {"domain": domain}
