"""The data of the book's examples, and the values that the paper prints, to compare with."""

import csv
from pathlib import Path
from typing import Any, NamedTuple, get_type_hints

import numpy as np
from numpy.typing import NDArray

from percband_lib._core import Array, Texts, frozen

__all__ = [
    "boys_height",
    "chromium",
    "girls_bmi",
    "girls_height",
    "motorettes",
    "paper_angles",
    "paper_example_ratios",
    "paper_ratios",
    "pipeline",
    "pontius",
    "ruberg_hsu",
    "stack_loss",
]


@frozen
class Dataset:
    x: Array
    y: Array


@frozen
class CensoredDataset(Dataset):
    censored: NDArray[np.bool_]  # where y is only a bound on the true value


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


def boys_height() -> Dataset:
    """The height in cm (``y``) of 537 boys against their age in months (``x``), from 48 to 107.

    From the National Health and Nutrition Examination Survey (NHANES) of 2009-2010, a work of the
    US National Center for Health Statistics. The values were taken from the R package NHANES. The
    survey's weights are left out, so these are not national growth charts.

    Examples
    --------
    >>> import percband_lib as pb
    >>> boys = pb.datasets.boys_height()
    >>> len(boys.x), int(boys.x.min()), int(boys.x.max())
    (537, 48, 107)
    """
    return Dataset(*_columns("boys_height.csv", "age_months", "height_cm"))


def girls_height() -> Dataset:
    """The height in cm (``y``) of 492 girls against their age in months (``x``), from 48 to 107.

    The source is that of :func:`boys_height`.

    Examples
    --------
    >>> import percband_lib as pb
    >>> len(pb.datasets.girls_height().x)
    492
    """
    return Dataset(*_columns("girls_height.csv", "age_months", "height_cm"))


def girls_bmi() -> Dataset:
    """The body mass index in kg/m² (``y``) of 596 girls against age in months (``x``), 72 to 143.

    The source is that of :func:`boys_height`.

    Examples
    --------
    >>> import percband_lib as pb
    >>> len(pb.datasets.girls_bmi().x)
    596
    """
    return Dataset(*_columns("girls_bmi.csv", "age_months", "bmi"))


def pipeline() -> Dataset:
    """The depths of 107 defects in the Alaska pipeline: in the field (``y``) and the lab (``x``).

    From H. Berger of the US National Institute of Standards and Technology, in the public domain.
    The values were taken from NIST's Dataplot, which names no units. The second batch of 19 rows
    repeats the field readings of the first, so the rows are not all independent.

    Examples
    --------
    >>> import percband_lib as pb
    >>> len(pb.datasets.pipeline().x)
    107
    """
    return Dataset(*_columns("pipeline.csv", "lab_depth", "field_depth"))


def motorettes() -> CensoredDataset:
    """The life in hours (``y``) of 40 motors' insulation against temperature in °C (``x``).

    Where ``censored`` is true, the unit was still working when its test stopped. From W. Nelson
    and G. J. Hahn (1972), Technometrics 14, 247-276. The values were taken from ``imotor`` in the
    R package survival.

    Examples
    --------
    >>> import percband_lib as pb
    >>> int(pb.datasets.motorettes().censored.sum())
    23
    """
    x, y, censored = _columns("motorettes.csv", "temperature_c", "hours", "censored")
    return CensoredDataset(x, y, censored == 1)


def chromium() -> CensoredDataset:
    """Chromium in µg/L (``y``) in 63 samples from Gales Creek, Oregon, against the year (``x``).

    Where ``censored`` is true, none was detected, and ``y`` is the detection limit. A work of the
    US Geological Survey. The values were taken from the R package NADA2.

    Examples
    --------
    >>> import percband_lib as pb
    >>> int(pb.datasets.chromium().censored.sum())
    17
    """
    x, y, censored = _columns("chromium.csv", "year", "chromium_ug_l", "censored")
    return CensoredDataset(x, y, censored == 1)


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


def _rows(name: str) -> list[Texts]:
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
