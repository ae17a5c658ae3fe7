"""The options of the commands `band` and `tolerance`."""

from argparse import ArgumentParser, ArgumentTypeError
from typing import get_args

from percband_lib._core.bands import Percentile
from percband_lib._core.engine import CRITERIA, SIDES
from percband_lib._core.model import SCALES
from percband_lib._extensions import tolerance
from percband_lib._extensions.likelihood import SPREADS, Distribution

from ..reading import TREATMENTS
from .arguments import DEFAULT, add_file, condition, section


def add_band(command: ArgumentParser) -> None:
    add_file(command)
    add = section(command, "the percentile").add_argument
    add("--quantile", type=float, metavar="Q", help="0.05 for the 5th percentile")
    add("--side", default=Percentile.side, choices=SIDES, help=DEFAULT)
    add("--pointwise", action="store_true", help="limits that hold at one x chosen beforehand")
    add("--prediction", action="store_true", help="limits for the next result, with no --quantile")
    add(
        "--proportion-below",
        type=float,
        metavar="H",
        help="limits for the proportion of results below H, with no --quantile",
    )
    add("--batch", metavar="COL", help="with --pointwise: limits for all future batches")
    add("--form", default=Percentile.form, help=f"the band's form; {DEFAULT}")
    add("--criterion", default=Percentile.criterion, choices=CRITERIA, help=DEFAULT)
    _add_shared(command, "none")


def add_tolerance(command: ArgumentParser) -> None:
    add_file(command)
    add = section(command, "the proportion to hold").add_argument
    usual = tolerance.Content
    add(
        "--proportion",
        required=True,
        type=float,
        metavar="P",
        help="0.9 to hold 90%% of the population",
    )
    add(
        "--kind",
        default=usual.kind,
        choices=list(tolerance.KINDS),
        help=f"central has equal tails; {DEFAULT}",
    )
    add("--shape", default=usual.shape, type=_shape, help=f"from 0 to inf, or optimal; {DEFAULT}")
    add(
        "--criterion",
        default=usual.criterion,
        choices=tolerance.CRITERIA,
        help=f"of the optimal shape; {DEFAULT}",
    )
    _add_shared(command)


def _shape(text: str) -> float | str:
    try:
        return text if text == "optimal" else float(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} must be a number from 0 to inf, or optimal") from None


def _add_shared(command: ArgumentParser, *more_distributions: str) -> None:
    words = "the column that says how many results each row stands for, or none"
    section(command, "the data").add_argument("--count", metavar="COL", help=words)
    add = section(command, "the band").add_argument
    add(
        "--domain",
        type=float,
        nargs=2,
        metavar=("A", "B"),
        help="the range of x; required with --x",
    )
    add("--confidence-level", type=float, default=0.95, metavar="C", help=DEFAULT)
    add(
        "--at", type=float, nargs="+", action="extend", metavar="X", help="where to list the limits"
    )
    add("--limit", type=float, metavar="H", help="report where each curve meets this level")
    add = section(command, "the fit").add_argument
    add("--degree", type=int, default=1, metavar="D", help=f"of the polynomial in x; {DEFAULT}")
    add("--log", action="store_true", help="fit log y; limits stay in the units of y")
    add(
        "--x-scale",
        default="linear",
        choices=list(SCALES),
        help=f"arrhenius takes °C, or the unit in the heading; {DEFAULT}",
    )
    add(
        "--group", metavar="COL", help="fit a line or a mean for each of its values, with one sigma"
    )
    add("--common-slope", action="store_true", help="make the groups' lines parallel")
    add = section(command, "beyond the normal model").add_argument
    distributions = *get_args(Distribution), *more_distributions
    add("--distribution", default="normal", choices=distributions, help=f"of the errors; {DEFAULT}")
    add(
        "--spread", default="constant", choices=SPREADS, help=f"how sigma changes with x; {DEFAULT}"
    )
    for side, true in (
        ("right", "above y, such as run-outs"),
        ("left", "below y, such as non-detects"),
    ):
        words = f"the rows whose true result is {true}"
        add(f"--{side}-censored", action="append", type=condition, metavar="COL=VALUE", help=words)
    add(
        "--interval-start",
        metavar="COL",
        help="the last inspection that each unit passed; y is the next",
    )
    add("--below-limit", choices=TREATMENTS, help="for results such as <0.05; default: censored")
