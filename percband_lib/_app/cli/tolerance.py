"""The command `tolerance`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence

from percband_lib._core.diagnostic import Diagnostic
from percband_lib._extensions.likelihood import DISTRIBUTIONS
from percband_lib._extensions.tolerance import CRITERIA, KINDS, tolerance_band
from . import fits
from .any_band import CENSORING, add_shared, check_domain, outcome_of
from .arguments import DEFAULT, add_file, section
from .outcome import Command, Outcome, inputs_of

_OPTIONS = ("proportion", "domain", "confidence_level", "kind", "shape", "criterion")


def _add_options(command: ArgumentParser) -> None:
    add_file(command)
    add = section(command, "the proportion to hold").add_argument
    add(
        "--proportion",
        required=True,
        type=float,
        metavar="P",
        help="0.9 to hold 90%% of the population",
    )
    add(
        "--kind", default="content", choices=list(KINDS), help=f"central has equal tails; {DEFAULT}"
    )
    add("--shape", default=2.0, type=_shape, help=f"from 0 to inf, or optimal; {DEFAULT}")
    add("--criterion", default="volume", choices=CRITERIA, help=f"of the optimal shape; {DEFAULT}")
    add_shared(command, list(DISTRIBUTIONS))


def _shape(text: str) -> float | str:
    try:
        return text if text == "optimal" else float(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} must be a number from 0 to inf, or optimal") from None


def _analyse(arguments: Namespace, notes: Sequence[Diagnostic]) -> Outcome:
    inputs = inputs_of(arguments, CENSORING)
    check_domain(inputs)
    fits.check_combination(inputs)
    table, options = fits.read(inputs), {name: inputs[name] for name in _OPTIONS}
    bands = [tolerance_band(fit, **options) for fit in fits.fits_of(inputs, table)]
    unused = set() if inputs["shape"] == "optimal" else {"criterion"}
    if fits.needs_likelihood(inputs, table):
        unused.add("shape")
    return outcome_of("Tolerance band", bands, inputs, table, arguments.y_unit, notes, unused)


TOLERANCE = Command(
    "a band that holds a proportion of the population at every x", _add_options, _analyse
)
