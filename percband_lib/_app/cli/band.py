"""The commands `band`, `tolerance` and `example`."""

from dataclasses import replace
from typing import Any

from percband_lib import datasets
from percband_lib._core import Option, Record, refusal
from percband_lib._core.assumptions import BandCode
from percband_lib._core.bands import percentile_band, pointwise_band
from percband_lib._core.fit import fit_linear
from percband_lib._extensions.prediction import prediction_band
from percband_lib._extensions.proportion import proportion_band
from percband_lib._extensions.signs import distribution_free_band
from percband_lib._extensions.tolerance import tolerance_band

from ..reading import SUBSTITUTIONS, read_table
from . import fits
from .band_options import add_band, add_tolerance
from .band_report import outcome_of
from .outcome import Command, Outcome, Request
from .progress import STEPS

_ASKED = "quantile domain confidence_level side form criterion proportion kind shape"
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


def _from_file(request: Request) -> Outcome:
    given = request.given
    asked = {name: given[name] for name in _ASKED.split() if name in given}
    if not given.keys() & {"quantile", "proportion", "prediction", "proportion_below"}:
        others = Option("prediction"), " or ", Option("proportion_below")
        raise refusal("quantile", "is required, or else ", *others, ".")
    fits.check_combination(request)
    table = fits.read(request)
    STEPS.info("computing the limits from %s results", f"{len(table.y):,}")
    title, make = _statement(given)
    if "proportion_below" in given:
        asked["limit"] = given["proportion_below"]
    if make is distribution_free_band:
        bands = [make(**fits.columns_of(request, table), **fits.censoring_of(table), **asked)]
    else:
        bands = [make(fit, **asked) for fit in fits.fits_of(request, table)]
    if given.get("below_limit") in SUBSTITUTIONS and table._reading.limits:
        note = BandCode.SUBSTITUTED(
            "Limits from substituted values have no stated confidence.",
            "Use ",
            Option("below_limit", "censored"),
            ", with a distribution if there is an x.",
        )
        bands = [
            replace(band, fit=replace(band.fit, _notes=(*band.fit._notes, note))) for band in bands
        ]
    STEPS.info("checking the assumptions")
    return outcome_of(title, bands, request, table)


def _statement(given: Record) -> tuple[str, Any]:
    """The report's title, and the function that makes the band."""
    if "proportion" in given:
        return "Tolerance band", tolerance_band
    if "prediction" in given:
        return "Prediction limits", prediction_band
    if "proportion_below" in given:
        return "Limits for a proportion", proportion_band
    if given.get("distribution") == "none":
        if "pointwise" in given and "domain" in given:
            raise refusal(
                "pointwise", "is given, but a line with no distribution takes none; drop it."
            )
        return "Distribution-free band", distribution_free_band
    # One sample has only one place, and its classical limits are the pointwise ones.
    if "pointwise" in given or "domain" not in given:
        return "Limits for a percentile", pointwise_band
    return "Percentile band", percentile_band


def _example(request: Request) -> Outcome:
    table = read_table(vars(datasets.ruberg_hsu()), x="x", y="y")
    band = percentile_band(fit_linear(table.x, table.y), quantile=0.05, domain=(0, 2))
    request.inputs = _EXAMPLE
    request.given = {k: v for k, v in _EXAMPLE.items() if v}
    return outcome_of("Percentile band", [band], request, table)


BAND = Command("a confidence band for a percentile line", add_band, _from_file)
TOLERANCE = Command(
    "a band that holds a proportion of the population at every x", add_tolerance, _from_file
)
EXAMPLE = Command(
    "the band for the tablets of Ruberg and Hsu; needs no file", lambda _: None, _example
)
