"""The types that every part uses, each with one name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Arrays = tuple[Array, ...]
Given = ArrayLike | None  # A column as a user may give it, or leave it out.
Function = Callable[[Array], Array]
Interval = tuple[float, float]
Floats = tuple[float, ...]
Strings = tuple[str, ...]
Texts = dict[str, str]  # A text under each name.
Values = dict[str, float]  # A number under each name.
Record = dict[str, Any]  # A value under each name.
Instance = TypeVar("Instance")

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:  # Matplotlib is loaded only to draw.
    Axes = Any


@dataclass_transform(frozen_default=True, eq_default=False)
def frozen(kind: type[Instance]) -> type[Instance]:
    """A dataclass that cannot be changed. It equals only itself, since it may hold arrays."""
    return dataclass(frozen=True, eq=False)(kind)


@dataclass_transform(frozen_default=True, eq_default=False, kw_only_default=True)
def frozen_by_name(kind: type[Instance]) -> type[Instance]:
    """The same for many fields. They are given by name, and its repr does not list them."""
    return dataclass(frozen=True, eq=False, repr=False, kw_only=True)(kind)
