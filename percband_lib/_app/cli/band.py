"""The commands `band` and `example`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from percband_lib import datasets
from percband_lib._core.bands import BaseBand, percentile_band, pointwise_band, prediction_band
from percband_lib._core.advice import ArgumentError, Option
from percband_lib._core.diagnostic import Diagnostic
from percband_lib._extensions.signs import distribution_free_band
from percband_lib._core.engine import CRITERIA, SIDES
from percband_lib._extensions.likelihood import DISTRIBUTIONS
from percband_lib._core.model import fit_linear
from ..reading import Table
from . import fits
from .any_band import CENSORING, add_shared, check_domain, outcome_of
from .arguments import DEFAULT, add_file, section
from .outcome import Command, Outcome, inputs_of

_EXAMPLE = {
    "file": None,
    "x": "Time (years)",
    "y": "Drug content (%)",
    "quantile": 0.05,
    "domain": [0.0, 2.0],
    "limit": 98.0,
    "confidence_level": 0.95,
    "side": "two-sided",
    "form": "UVa",
    "criterion": "area",
}


def _add_options(command: ArgumentParser) -> None:
    add_file(command)
    add = section(command, "the percentile").add_argument
    add("--quantile", type=float, metavar="Q", help="0.05 for the 5th percentile")
    add("--side", default="two-sided", choices=SIDES, help=DEFAULT)
    add("--pointwise", action="store_true", help="limits that hold at one x chosen beforehand")
    add("--prediction", action="store_true", help="limits for the next result, with no --quantile")
    add("--batch", metavar="COL", help="with --pointwise: limits for all future batches")
    add("--form", default=fits.USUAL["form"], help=f"the band's form; {DEFAULT}")
    add("--criterion", default=fits.USUAL["criterion"], choices=CRITERIA, help=DEFAULT)
    add_shared(command, [*DISTRIBUTIONS, "none"])


def _from_file(arguments: Namespace, notes: Sequence[Diagnostic]) -> Outcome:
    inputs = inputs_of(arguments, CENSORING)
    if inputs["quantile"] is None and not inputs["prediction"]:
        raise ArgumentError(Option("quantile"), " is required, or else ", Option("prediction"), ".")
    check_domain(inputs)
    # One sample has only one place, and its classical limits are the pointwise ones.
    is_pointwise = inputs["pointwise"] or inputs["domain"] is None
    fits.check_combination(inputs)
    table = fits.read(inputs)
    shared = {name: inputs[name] for name in ("domain", "confidence_level", "side")}
    unused, bands = {"form", "criterion"}, list[BaseBand]()
    if inputs["distribution"] == "none":
        title, bands = "Distribution-free band", [_distribution_free(inputs, table, shared)]
    elif inputs["prediction"]:
        title = "Prediction limits"
        bands = [prediction_band(fit, **shared) for fit in fits.fits_of(inputs, table)]
    elif is_pointwise:
        fits.check_combination(inputs | {"pointwise": True})
        title, shared["quantile"] = "Limits for a percentile", inputs["quantile"]
        bands = [pointwise_band(fit, **shared) for fit in fits.fits_of(inputs, table)]
    else:
        title = "Percentile band"
        shared |= {name: inputs[name] for name in ("quantile", "form", "criterion")}
        bands = [percentile_band(fit, **shared) for fit in fits.fits_of(inputs, table)]
        unused = unused if fits.needs_likelihood(inputs, table) else set()
    return outcome_of(title, bands, inputs, table, arguments.y_unit, notes, unused)


def _distribution_free(inputs: dict[str, Any], table: Table, shared: dict[str, Any]) -> BaseBand:
    fits.needs_likelihood(inputs, table)  # This refuses groups, batches and censored results.
    own = {name: inputs[name] for name in ("quantile", "log", "x_scale")}
    band = distribution_free_band(fits.checked_x(inputs, table), table.y, **shared, **own)
    return replace(band, fit=fits.with_names(band.fit, inputs))


def _example(arguments: Namespace, notes: Sequence[Diagnostic]) -> Outcome:
    data = datasets.ruberg_hsu()
    table = Table(data.x, data.y, None, np.arange(len(data.x)) + 1, ())
    band = percentile_band(fit_linear(data.x, data.y), quantile=0.05, domain=(0, 2))
    return outcome_of("Percentile band", [band], _EXAMPLE, table, arguments.y_unit, notes)


BAND = Command("a confidence band for a percentile line", _add_options, _from_file)
EXAMPLE = Command(
    "the band for the tablets of Ruberg and Hsu; needs no file", lambda _: None, _example
)
