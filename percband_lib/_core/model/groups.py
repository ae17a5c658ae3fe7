"""Observations in groups. A group is known by its code, which counts from 0."""

from collections.abc import Hashable, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import Array, Arrays, checks

Codes = NDArray[np.intp]


def codes_of(name: str, labels: Any, y: Sized) -> tuple[Codes, list[Hashable]]:
    """A code for each observation, and the labels in order of first appearance."""
    if isinstance(labels, np.ndarray) and labels.dtype.kind == "M":
        labels = labels.astype("datetime64[us]")  # Nanoseconds would turn into integers.
    column: Any = np.ma.asarray(labels, dtype=object)
    if column.shape[1:] == (1,):
        column = column[:, 0]
    if column.ndim != 1:
        raise ValueError(f"{name} must be one column, with a label for each result.")
    checks.same_length(**{"y": y, name: column})
    numbers: dict[Hashable, int] = {}
    codes = np.empty(len(y), dtype=np.intp)
    for i, label in enumerate(column.tolist()):
        label = label.item() if isinstance(label, np.generic) else label
        # NaN, NaT and pandas' NA are the labels that do not equal themselves.
        usable = isinstance(label, Hashable) and (label == label) is True
        if not usable or label is None or not str(label).strip():
            raise ValueError(f"{name}[{i}] is {label!r}, a missing label; give every result one.")
        codes[i] = numbers.setdefault(label, len(numbers))
    return codes, list(numbers)


def one_group(count: int) -> Codes:
    return np.zeros(count, dtype=np.intp)


def renumbered(values: NDArray[Any]) -> Codes:
    """The codes of the distinct values, in their order."""
    return np.unique(values, return_inverse=True)[1]


def cells_of(codes: Codes, *columns: NDArray[Any]) -> Codes:
    """A code for each combination of a group and the values in the columns."""
    for column in columns:
        codes = renumbered(codes * len(column) + renumbered(column))
    return codes


def members_of(codes: Codes) -> list[Codes]:
    """The observations of each group."""
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])


def centred(values: Array, codes: Codes) -> Arrays:
    """Each group's mean, and the values less their group's."""
    n = np.bincount(codes)
    means = np.bincount(codes, values) / n
    means += np.bincount(codes, values - means[codes]) / n  # This recovers the sum's rounding.
    return means, values - means[codes]
