"""The options of the commands `band` and `tolerance`."""

from argparse import ArgumentParser, ArgumentTypeError
from typing import get_args

from percband_lib._core.bands import Percentile
from percband_lib._core.engine import CRITERIA, SIDES
from percband_lib._core.model import SCALES
from percband_lib._extensions import tolerance
from percband_lib._extensions.likelihood import SPREADS, Distribution

from ..reading import TREATMENTS
from .arguments import add_file, condition, section


def add_band(command: ArgumentParser) -> None:
    add_file(command)
    add = section(command, "the percentile")
    add("--quantile", "0.05 for the 5th percentile", type=float, metavar="Q")
    add("--side", default=Percentile.side, choices=SIDES)
    add("--pointwise", "limits that hold at one x chosen beforehand", action="store_true")
    add("--prediction", "limits for the next result, with no --quantile", action="store_true")
    add(
        "--proportion-below",
        "limits for the proportion of results below H, with no --quantile",
        type=float,
        metavar="H",
    )
    add("--batch", "with --pointwise: limits for all future batches", metavar="COL")
    add("--form", "the band's form", default=Percentile.form)
    add("--criterion", default=Percentile.criterion, choices=CRITERIA)
    _add_shared(command, "none")


def add_tolerance(command: ArgumentParser) -> None:
    add_file(command)
    add = section(command, "the proportion to hold")
    usual = tolerance.Content
    add(
        "--proportion", "0.9 to hold 90%% of the population", required=True, type=float, metavar="P"
    )
    add("--kind", "central has equal tails", default=usual.kind, choices=list(tolerance.KINDS))
    add("--shape", "from 0 to inf, or optimal", default=usual.shape, type=_shape)
    add("--criterion", "of the optimal shape", default=usual.criterion, choices=tolerance.CRITERIA)
    _add_shared(command)


def _shape(text: str) -> float | str:
    try:
        return text if text == "optimal" else float(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} must be a number from 0 to inf, or optimal") from None


def _add_shared(command: ArgumentParser, *more_distributions: str) -> None:
    words = "the column that says how many results each row stands for, or none"
    add = section(command, "the data")
    add("--count", words, metavar="COL")
    add = section(command, "the band")
    add("--domain", "the range of x; required with --x", type=float, nargs=2, metavar=("A", "B"))
    add("--confidence-level", type=float, default=0.95, metavar="C")
    add("--at", "where to list the limits", type=float, nargs="+", action="extend", metavar="X")
    add("--limit", "report where each curve meets this level", type=float, metavar="H")
    add = section(command, "the fit")
    add("--degree", "of the polynomial in x", type=int, default=1, metavar="D")
    add("--log", "fit log y; limits stay in the units of y", action="store_true")
    add(
        "--x-scale",
        "arrhenius takes °C, or the unit in the heading",
        default="linear",
        choices=list(SCALES),
    )
    add("--group", "fit a line or a mean for each of its values, with one sigma", metavar="COL")
    add("--common-slope", "make the groups' lines parallel", action="store_true")
    add = section(command, "beyond the normal model")
    distributions = *get_args(Distribution), *more_distributions
    add("--distribution", "of the errors", default="normal", choices=distributions)
    add("--spread", "how sigma changes with x", default="constant", choices=SPREADS)
    for side, true in (
        ("right", "above y, such as run-outs"),
        ("left", "below y, such as non-detects"),
    ):
        words = f"the rows whose true result is {true}"
        add(f"--{side}-censored", words, action="append", type=condition, metavar="COL=VALUE")
    add(
        "--interval-start",
        "the last inspection that each unit passed; y is the next",
        metavar="COL",
    )
    add("--below-limit", "for results such as <0.05; default: censored", choices=TREATMENTS)
