"""Typed warnings, which a result carries as records."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum

from .advice import Message, Option, options_in
from .kinds import Texts


@dataclass(frozen=True)
class Diagnostic:
    """One thing that calls for care in a result.

    Attributes
    ----------
    code : str
        Its kind, in lower-case words with dashes. Codes are stable, so a program may test them.
    message : str
        What was found, and what can be done about it. The words may change.
    """

    code: str
    message: str
    _finding: str = field(default="", repr=False, compare=False)  # The message with no advice.

    @property
    def remedies(self) -> list[Option]:
        """The settings that the message advises, each with its ``name`` and ``value``."""
        return [option for option in options_in(self.message) if option.value is not None]

    def to_dict(self) -> Texts:
        """The code and the message."""
        return {"code": self.code, "message": str(self.message)}

    def _about(self, subject: str) -> Diagnostic:
        """The same, with the name of the analysis or the group that it concerns."""
        prefix = subject and f"{subject}: "
        return Diagnostic(self.code, Message(prefix, self.message), Message(prefix, self._finding))


Diagnostics = tuple[Diagnostic, ...]
Notes = Iterator[Diagnostic]  # As a check yields them.


class Code(Enum):
    """A table of diagnostics: a member's name is the code, and its value says what it means."""

    @property
    def code(self) -> str:
        return self.name.lower().replace("_", "-")

    def __call__(self, finding: str, *advice: str) -> Diagnostic:
        return Diagnostic(self.code, Message(finding, " " if advice else "", *advice), finding)
