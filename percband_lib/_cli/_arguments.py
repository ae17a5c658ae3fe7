"""The commands and their options."""

import argparse
import re
from typing import Any, NoReturn

from .._request import CRITERIA, SIDES
from .._version import __version__
from ..stability._options import METHODS, POOLINGS, SIDE_AHEAD, USUAL_PROPORTION, VARIANCES, YEAR


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation would stop working as soon as a similar option was added.
        super().__init__(allow_abbrev=False, **settings)
        # By default argparse takes -inf and -1e3 for options.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf)", re.IGNORECASE)

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def parser() -> argparse.ArgumentParser:
    top = _Parser(prog="percband", description="Exact percentile bands, and shelf lives.")
    top.add_argument("--version", action="version", version=f"percband {__version__}")
    commands = top.add_subparsers(dest="command", required=True)
    for name, purpose, add_options in (
        ("band", "a simultaneous confidence band for a percentile line", _add_band),
        ("shelf-life", "the time at which a confidence limit meets a specification", _add_life),
        ("example", "the band for the tablets of Ruberg and Hsu; needs no file", None),
    ):
        command = commands.add_parser(name, help=purpose, description=f"Compute {purpose}.")
        if add_options:
            _add_file(command)
            add_options(command)
        _add_outputs(command)
    return top


def _add_file(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the data").add_argument
    add("file", metavar="FILE", help="a CSV, TSV or xlsx file")
    add("--x", required=True, metavar="COL", help="the column of times, or of another covariate")
    add("--y", required=True, metavar="COL", help="the column of results")
    add("--sheet", metavar="NAME", help="the sheet, if several have these columns")
    add(
        "--where",
        action="append",
        default=[],
        type=_condition,
        metavar="COL=VALUE",
        help="keep only these rows; repeat it for more columns, or more values of one",
    )


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not (equals and column.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} must have the form COL=VALUE")
    return column.strip(), value


def _add_band(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the band").add_argument
    add("--quantile", required=True, type=float, metavar="Q", help="0.05 for the 5th percentile")
    add("--domain", required=True, type=float, nargs=2, metavar=("A", "B"), help="the range of x")
    add("--limit", type=float, metavar="H", help="report where each curve meets this level")
    add("--confidence-level", type=float, default=0.95, metavar="C", help="default: 0.95")
    add("--form", default="UVa", help="the band's form; default: UVa")
    add("--side", default="two-sided", choices=SIDES, help=_DEFAULT)
    add("--criterion", default="area", choices=CRITERIA, help=_DEFAULT)


def _add_life(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the shelf life").add_argument
    add("--batch", metavar="COL", help="the column that names the batches")
    add("--lower-limit", type=float, metavar="H", help="the lower specification limit")
    add("--upper-limit", type=float, metavar="H", help="the upper specification limit")
    add("--direction", choices=list(SIDE_AHEAD), help="if known, use only the limit ahead")
    add("--method", default="mean", choices=METHODS, help=_DEFAULT)
    add(
        "--proportion",
        type=float,
        default=USUAL_PROPORTION,
        metavar="P",
        help=f"the share of results within specification, for a percentile method; {_DEFAULT}",
    )
    add("--confidence-level", type=float, default=0.95, metavar="C", help=_DEFAULT)
    add(
        "--domain",
        type=float,
        nargs=2,
        metavar=("A", "B"),
        help="the times to search; default: from 0 onward; the simultaneous method needs it",
    )
    add("--pooling", default="test", choices=POOLINGS, help=_DEFAULT)
    add("--pooling-level", type=float, default=0.25, metavar="A", help=_DEFAULT)
    add("--variance", default="pooled", choices=VARIANCES, help=f"of separate lines; {_DEFAULT}")
    add("--log", action="store_true", help="fit log y, for first-order decay")
    add("--time-unit", choices=list(YEAR), help="the unit of x, to get ICH Q1E's cap")


def _add_outputs(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the output").add_argument
    add("--json", action="store_true", help="print JSON in place of the summary")
    add("--plot", metavar="FILE", help="draw the result in a .png, .svg, .pdf or .jpg file")
    add("--report", metavar="FILE.html", help="write one self-contained page")


_DEFAULT = "default: %(default)s"
