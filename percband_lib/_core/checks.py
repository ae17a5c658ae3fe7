"""Validation of what users pass in. Each error names the argument, its value and the remedy."""

import warnings
from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise
from math import isinf, isnan
from numbers import Real
from typing import Any

import numpy as np

from .advice import ArgumentError, bad_value, message_of, refusal
from .kinds import Array, Interval, Mask, Record

EPSILON = float(np.finfo(float).eps)
_NUMBER = (float, int, Real, Decimal)


class ReadOnlyArrays:
    """A base for frozen dataclasses whose arrays cannot be changed, even in an unpickled copy."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                view = vars(self)[name] = value.view()  # The caller's own array stays as it was.
                view.flags.writeable = False

    def __setstate__(self, state: Record) -> None:
        vars(self).update(state)
        self.__post_init__()


def number(name: str, value: Any, *, infinite: bool = False) -> float:
    """`value` as a float that is not NaN, and is finite unless `infinite` allows otherwise."""
    if isinstance(value, np.ndarray) and value.ndim == 0 and not np.ma.is_masked(value):
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, _NUMBER):
        raise bad_value(name, value, "; it must be a single number.")
    result = float(value)
    if isnan(result):
        raise refusal(name, "is NaN; give a number.")
    if isinf(result) and not infinite:
        raise bad_value(name, result, "; it must be finite.")
    return result


def positive(name: str, value: Any) -> float:
    result = number(name, value)
    if result <= 0:
        raise bad_value(name, result, "; it must be greater than 0.")
    return result


def count(name: str, value: Any, *, least: int) -> int:
    result = number(name, value)
    if result < least or not result.is_integer():
        raise bad_value(name, result, f"; it must be a whole number, at least {least}.")
    return int(result)


def probability(name: str, value: Any) -> float:
    result = number(name, value)
    if not 0 < result < 1:
        hint = f" If that is a percentage, pass {result / 100:.12g}." if 1 <= result < 100 else ""
        raise bad_value(name, result, f"; it must lie strictly between 0 and 1.{hint}")
    return result


def choice(name: str, value: Any, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise bad_value(name, value, f"; choose one of {', '.join(map(repr, allowed))}.")
    return value


def instance(name: str, value: Any, kind: type, remedy: str) -> None:
    if not isinstance(value, kind):
        raise refusal(name, f"is a {type(value).__name__}, not a {kind.__name__}; {remedy}.")


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise bad_value(name, value, "; it must be True or False.")
    return bool(value)


def generator(rng: Any) -> np.random.Generator:
    with suppress(TypeError, ValueError):
        if (found := np.random.default_rng(rng)).bit_generator.seed_seq:  # SciPy needs one.
            return found
    raise bad_value("rng", rng, "; give a whole number from 0, or a Generator.")


def interval(name: str, value: Any) -> Interval:
    """A (low, high) pair. Either end may be infinite, and the two may be equal."""
    try:
        low, high = value
    except (TypeError, ValueError):
        raise bad_value(name, value, "; it must be a pair (low, high).") from None
    low, high = _end("low", name, low), _end("high", name, high)
    if low > high:
        raise refusal(name, f"({low}, {high}) is reversed; pass ({high}, {low}).")
    if low == high and isinf(low):
        raise refusal(name, f"({low}, {high}) holds no finite point; change one of its ends.")
    return low, high


def finite_array(name: str, values: Any) -> Array:
    """A float copy of a number, list, array or pandas column, with nothing missing in it."""
    dtypes = values.dtypes if hasattr(values, "columns") else [getattr(values, "dtype", None)]
    if "category" in map(str, dtypes):
        raise ValueError(
            f"{name} is categorical, so its values are labels. Fit a line for each with "
            "fit_groups or, if they are amounts, convert them with .astype(float)."
        )
    if np.ma.isMaskedArray(values) and np.ma.is_masked(values):
        cell = _cell(name, np.argwhere(np.ma.getmaskarray(values))[0])
        raise ValueError(f"{cell} is masked; remove that observation or fill it in.")
    try:
        raw = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} has rows of unequal length; make them all as long.") from None
    if raw.dtype.kind in "OUS":
        for index, item in np.ndenumerate(np.asarray(values, dtype=object)):
            if not isinstance(item, Real | Decimal | np.bool_):
                raise ValueError(
                    f"{_cell(name, index)} is {item!r}, which is missing or not a number; "
                    "pass numbers only, in a list or an array."
                )
    elif raw.dtype.kind not in "biuf":
        raise ValueError(f"{name} holds values of type {raw.dtype}; convert them to real numbers.")
    result = raw.astype(np.float64)
    if not np.isfinite(result).all():
        first = tuple(np.argwhere(~np.isfinite(result))[0])
        what = "NaN (missing)" if np.isnan(result[first]) else f"infinite ({result[first]})"
        raise ValueError(f"{_cell(name, first)} is {what}; remove it or give a finite number.")
    return result


def vector(name: str, values: Any) -> Array:
    """A one-dimensional `finite_array`. A table of one column counts as one."""
    result = finite_array(name, values)
    if result.ndim == 2 and result.shape[1] == 1:
        return result[:, 0]
    if result.ndim != 1:
        raise ValueError(f"{name} has shape {result.shape}; it must be one column of numbers.")
    return result


def columns(name: str, values: Any) -> Array:
    """A two-dimensional `finite_array`. A vector counts as one column."""
    result = finite_array(name, values)
    if result.ndim == 1:
        return result[:, None]
    if result.ndim != 2 or result.shape[1] == 0:
        raise ValueError(f"{name} has shape {result.shape}; give one column for each covariate.")
    return result


def mask(name: str, values: Any, y: Array) -> Mask:
    """True or False for each result. None means False for all."""
    marks = np.zeros(len(y)) if values is None else vector(name, values)
    same_length(**{"y": y, name: marks})
    for i in np.flatnonzero((marks != 0) & (marks != 1))[:1]:
        raise ValueError(f"{name}[{i}] is {marks[i]:.12g}; give True or False for each result.")
    return marks == 1


def from_table(data: Any, **columns: Any) -> list[Any]:
    """The columns. With a table of `data`, each may be given by its name, or a list of names."""
    found = dict(columns)
    for argument, given in columns.items() if data is not None else ():
        names = given if isinstance(given, list) else [given]
        if all(isinstance(name, str) for name in names) and len(names) <= len(list(data)):
            if not all(name in data for name in names):
                raise bad_value(argument, given, f", but data has the columns {list(data)}.")
            found[argument] = data[given]
    same_index(**found)
    return list(found.values())


def same_index(**columns: Any) -> None:
    """pandas would pair its columns by their index, and we pair them by position."""
    indexes = {name: c.index for name, c in columns.items() if hasattr(c, "iloc")}
    for (first, index), (second, other) in pairwise(indexes.items()):
        if len(index) == len(other) and not index.equals(other):
            warnings.warn(
                f"The pandas indexes of {first} and {second} differ, but their values are paired "
                "by position. Take both from one table, or pass .to_numpy() if that is meant.",
                stacklevel=4,
            )


def same_length(**columns: Any) -> None:
    lengths = {name: len(column) for name, column in columns.items()}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise ValueError(f"Unequal lengths: {found}. Give one value of each per observation.")


def _end(which: str, name: str, value: Any) -> float:
    try:
        return number(name, value, infinite=True)
    except ArgumentError as error:
        raise ArgumentError(f"the {which} end of ", message_of(error)) from None


def _cell(name: str, index: Any) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if len(index) else name
