"""The data of the book's examples, and the values that the paper prints, to compare with."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, get_type_hints

import numpy as np

from ._checks import Array

__all__ = [
    "paper_angles",
    "paper_example_ratios",
    "paper_ratios",
    "pontius",
    "ruberg_hsu",
    "stack_loss",
]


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
    return Dataset(*_columns("ruberg_hsu_batch1.csv", "years", "content"))


def pontius() -> Dataset:
    """The deflection of a load cell (``y``) against its load (``x``): 20 loads, each taken twice.

    From P. Pontius, Load Cell Calibration, in the NIST Statistical Reference Datasets. It is a
    work of the United States government, in the public domain. The values were taken from a
    public copy of NIST's file, which names no units, and reproduce its certified quadratic fit.

    Examples
    --------
    >>> import percband_lib as pb
    >>> pb.datasets.pontius().y[:3]
    array([0.11019, 0.21956, 0.32949])
    """
    return Dataset(*_columns("pontius.csv", "load", "deflection"))


def stack_loss() -> Dataset:
    """The ammonia that a nitric acid plant lost on 21 days (``y``), in tenths of a percent.

    The columns of ``x`` are the air flow, the temperature of the cooling water, and the acid's
    concentration, coded as 10 (percent - 50). From K. A. Brownlee (1965), Statistical Theory and
    Methodology in Science and Engineering, 2nd edition. The values were taken from statsmodels,
    which gives them as public domain.

    Examples
    --------
    >>> import percband_lib as pb
    >>> pb.datasets.stack_loss().x[0]
    array([80., 27., 89.])
    """
    names = "air_flow", "water_temperature", "acid_concentration", "stack_loss"
    *x, y = _columns("stack_loss.csv", *names)
    return Dataset(np.column_stack(x), y)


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


def _columns(name: str, *headings: str) -> list[Array]:
    rows = _rows(name)
    return [np.array([float(row[heading]) for row in rows]) for heading in headings]


def _records(name: str, record: Any) -> tuple[Any, ...]:
    types = get_type_hints(record)
    return tuple(record(*(types[key](row[key]) for key in types)) for row in _rows(name))
