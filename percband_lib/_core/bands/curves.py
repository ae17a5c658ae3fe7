"""What a band's `evaluate` and `crossings` return."""

from typing import Any, NoReturn, TypeVar

import numpy as np

from .. import frozen

Value = TypeVar("Value")


@frozen
class Curves(dict[str, Value]):
    """One result for each of a band's three curves, by attribute or by key."""

    estimate: Value
    lower: Value
    upper: Value

    def __post_init__(self) -> None:
        for name, y in vars(self).items():  # pandas takes a column only if it is flat.
            dict.__setitem__(self, name, y[:, 0] if np.shape(y)[1:] == (1,) else y)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("A result cannot be changed; copy it with dict() first.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse
    # A dict would compare its arrays, which has no single answer.
    __eq__, __ne__, __hash__ = object.__eq__, object.__ne__, object.__hash__  # type: ignore[assignment]

    def __reduce__(self) -> tuple[Any, ...]:
        return Curves, tuple(vars(self).values())
