"""What a reviewer needs to repeat a run: the inputs in words, the command and the versions."""

import platform
import re
import shlex
from math import isinf
from typing import Any

import numpy as np
import scipy

from percband_lib._core import Blocks, Grid, Paragraph
from percband_lib._version import __version__

from .outcome import Outcome

_LABELS = {
    "file": "Data file",
    "spec": "Specification file",
    "x": "Column of x",
    "y": "Column of results",
    "batch": "Column of batches",
    "attribute": "Column of attributes",
    "by": "Analysed apart by",
    "where": "Rows used",
    "log": "Logarithm of the results",
    "x_scale": "Scale of x",
    "below_limit": "Results below the limit of quantitation",
    "factor": "Factors",
    "count": "Column of counts",
    "group": "Column of groups",
    "variance": "Variance of separate lines",
}


def blocks(outcome: Outcome, words: list[str]) -> Blocks:
    files = zip(("file", "spec"), outcome.checksums, strict=False)
    checksums = [(f"SHA-256 of {outcome.request.inputs[name]}", own) for name, own in files if own]
    versions = (
        f"percband {__version__}, Python {platform.python_version()}, NumPy {np.__version__}, "
        f"SciPy {scipy.__version__}"
    )
    facts = [*command_lines(words), *checksums, ("Versions", versions)]
    inputs = [
        [_LABELS.get(name, name.replace("_", " ").capitalize()), _in_words(name, value)]
        for name, value in outcome.request.given.items()
    ]
    return [Grid("Inputs", [["input", "value"], *inputs]), *(Paragraph(*fact) for fact in facts)]


def command_lines(words: list[str]) -> list[tuple[str, str]]:
    """The line that repeats a run, with its label. There are two if shells quote it differently."""
    posix = shlex.join(["percband", *words])
    powershell = " ".join(["percband", *map(_for_powershell, words)])
    if posix == powershell:
        return [("Command", posix)]
    return [("Command (macOS and Linux)", posix), ("Command (PowerShell)", powershell)]


def _for_powershell(word: str) -> str:
    """It takes commas and @ as its own, splits -0.5 at the point, and ends a text at ’ as at '."""
    if re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_%+=:./-]*|--?[a-z0-9-]+", word):
        return word
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"


def _in_words(name: str, value: Any) -> str:
    if isinstance(value, dict):
        return ", and ".join(f"{column} is {' or '.join(kept)}" for column, kept in value.items())
    if name == "domain":
        start, end = value
        if isinf(start):
            return "everywhere" if isinf(end) else f"up to {end:.12g}"
        return f"from {start:.12g} " + ("onward" if isinf(end) else f"to {end:.12g}")
    if isinstance(value, list | tuple):
        return ", ".join(_in_words("", item) for item in value)
    return f"{value:.12g}" if isinstance(value, float) else "yes" if value is True else str(value)
