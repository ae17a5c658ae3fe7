"""The tablets of the running example, and the values that the paper prints, to compare with."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, get_type_hints

import numpy as np

from ._checks import Array

__all__ = ["paper_angles", "paper_example_ratios", "paper_ratios", "ruberg_hsu"]


@dataclass(frozen=True, eq=False)
class Dataset:
    x: Array
    y: Array


class PrintedRatio(NamedTuple):
    table: int
    confidence_level: float
    quantile: float
    n: int
    s: float
    form: str
    relative_to: str
    printed: float


class PrintedExampleRatio(NamedTuple):
    form: str
    relative_to: str
    printed: float


class PrintedAngles(NamedTuple):
    confidence_level: float
    quantile: float
    n: int
    s: float
    printed_type_1: float
    printed_type_2: float


def ruberg_hsu() -> Dataset:
    """Drug content in percent (``y``) against years (``x``), for nine results from one batch.

    This is the first batch of Ruberg and Hsu (1992), Technometrics 34(4). The article was not
    at hand: the pairs were recalled, not copied from it, and were accepted because they
    reproduce every statistic that Wang, Han, Liu and Bretz print for them.

    Examples
    --------
    >>> import percband_lib as pb
    >>> pb.datasets.ruberg_hsu().y[:3]
    array([100.4, 100.3,  99.7])
    """
    rows = _rows("ruberg_hsu_batch1.csv")
    x, y = (np.array([float(row[name]) for row in rows]) for name in ("years", "content"))
    return Dataset(x, y)


def paper_ratios() -> tuple[PrintedRatio, ...]:
    """The 312 area ratios printed in the paper's Tables 2 to 4.

    Each record has ``table, confidence_level, quantile, n, s, form, relative_to, printed``.
    """
    return _records("paper_tables_2_to_4.csv", PrintedRatio)


def paper_example_ratios() -> tuple[PrintedExampleRatio, ...]:
    """The ratios printed in the paper's Table 5. Each has ``form, relative_to, printed``."""
    return _records("paper_table_5.csv", PrintedExampleRatio)


def paper_angles() -> tuple[PrintedAngles, ...]:
    """The angles printed in the paper's Tables 2 to 4, for its Type I and Type II bands.

    Each record has ``confidence_level, quantile, n, s, printed_type_1, printed_type_2``.
    """
    return _records("paper_angles.csv", PrintedAngles)


def _rows(name: str) -> list[dict[str, str]]:
    package = Path(__file__).parent
    # A wheel carries the data inside the package; a checkout keeps them beside it.
    folder = package / "data" if (package / "data").is_dir() else package.parent / "data"
    with open(folder / name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _records(name: str, record: Any) -> tuple[Any, ...]:
    types = get_type_hints(record)
    return tuple(record(*(types[key](row[key]) for key in types)) for row in _rows(name))
