"""What every result can do: be printed, be shown in a notebook, and be stored."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from math import isfinite
from typing import TYPE_CHECKING, Any

import numpy as np

from .advice import Speaker, worded
from .checks import ReadOnlyArrays
from .diagnostic import Diagnostics
from .kinds import Record, Strings
from .show.document import Block, as_html, as_text

Blocks = list[Block]


class Result(ReadOnlyArrays):
    """A result supplies its `diagnostics` and its `_blocks`, and may add to its `_record`."""

    if TYPE_CHECKING:

        @property
        def diagnostics(self) -> Diagnostics: ...

    def _blocks(self) -> list[Block]:
        raise NotImplementedError

    def _record(self) -> Record:
        return public_fields(self)

    def _stored(self) -> Record:
        return self._record() | {"warnings": self.warnings, "diagnostics": self.diagnostics}

    @property
    def warnings(self) -> Strings:
        """The messages of the ``diagnostics``."""
        return tuple(diagnostic.message for diagnostic in self.diagnostics)

    def summary(self) -> str:
        """The answer, any failed check and the details, in plain words."""
        return as_text(self._blocks())

    def to_dict(self) -> Record:
        """The result in plain JSON types, with None for whatever is infinite."""
        return plain(self)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return as_html(self._blocks())


def public_fields(instance: Any) -> Record:
    return {one.name: getattr(instance, one.name) for one in fields(instance) if one.name[0] != "_"}


def plain(value: Any, speak: Speaker = str) -> Any:
    """Any value in JSON's types. A label of another type, such as a date, becomes text."""
    if isinstance(value, Result):
        value = value._stored()
    elif is_dataclass(value):
        value = public_fields(value)
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    match value:
        case Mapping():
            return {name: plain(item, speak) for name, item in value.items()}
        case list() | tuple():
            return [plain(item, speak) for item in value]
        case float():
            return float(value) if isfinite(value) else None
        case str():
            return worded(value, speak)
    return value if isinstance(value, int | None) else str(value)
