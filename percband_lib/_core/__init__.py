"""The paper's method: the book's small library. It imports neither of the other two parts.

kinds, checks                the types that every part uses; validation
advice, diagnostic           messages that name options; typed warnings
show/, result                text, pictures and reports; what every result can do with them
model/                       designs, domains, scales and the twelve forms
engine/                      the critical constants
assumptions/                 the checks of the residuals
fit/                         what every fit has, and least squares
bands/                       statements, limits and the one `Band`
"""

from .advice import ArgumentError, Message, Option, bad_value, message_of, needs_x, refusal
from .checks import EPSILON, ReadOnlyArrays
from .diagnostic import Code, Diagnostic, Diagnostics, Notes
from .kinds import (
    Array,
    Arrays,
    Axes,
    Floats,
    Function,
    Given,
    Interval,
    Mask,
    Record,
    Strings,
    Texts,
    Values,
    frozen,
    frozen_by_name,
)
from .result import Blocks, Result
from .show.document import Block, Grid, Listing, Paragraph, Warnings
from .show.text import percent, printable, short
