"""The time to read a large file, and to analyse and report a whole study."""

import contextlib
import io
import itertools
import tempfile
import timeit
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import process_time

import numpy as np

import percband_lib as pb
from percband_lib._app.cli import main

SPEC = """attribute,lower_limit,upper_limit,scale
Assay,95,105,
Impurity A,,0.5,
Impurity B,,0.8,log
Water,,4,
pH,5.5,7,
Dissolution,80,,
"""
# Each attribute's value at the start, its change in a month, its scatter and its replicates.
TRUTH = {
    "Assay": (100.5, -0.12, 0.5, 2),
    "Impurity A": (0.03, 0.009, 0.012, 2),
    "Impurity B": (0.2, 0.008, 0.015, 2),
    "Water": (2.0, 0.02, 0.1, 6),
    "pH": (6.2, 0.0, 0.05, 6),
    "Dissolution": (94.0, -0.2, 1.5, 6),
}
FLAGS = "--x Pull --y Result --attribute Test --batch Lot --by Strength --by Pack"


def reading() -> None:
    print("rows      seconds  microseconds a row")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for count in (10_000, 100_000, 1_000_000):
            results = np.random.default_rng(0).normal(100, 3, count)
            lines = (f"L{i % 7},{i % 24},{y:.2f},P{i % 3}\n" for i, y in enumerate(results))
            path = Path(folder, "large.csv")
            path.write_text("lot,month,assay,pack\n" + "".join(lines))
            seconds = _seconds(partial(pb.read_table, path, x="month", y="assay", batch="lot"), 2)
            print(f"{count:<9,} {seconds:7.2f}  {1e6 * seconds / count:.1f}")


def whole_study() -> None:
    """The command, from the workbook to its output, without the time to import."""
    print("analyses  rows    summary (s)  with the report (s)")
    with tempfile.TemporaryDirectory() as folder:
        data, spec, page = (Path(folder, name) for name in ("export.xlsx", "spec.csv", "r.html"))
        spec.write_text(SPEC)
        for strengths in (2, 20):
            rows = _write_export(data, strengths)
            words = ["study", str(data), *FLAGS.split(), "--spec", str(spec)]
            alone = _seconds(partial(_run, words), 3)
            reported = _seconds(partial(_run, [*words, "--report", str(page)]), 1)
            print(f"{12 * strengths:<9} {rows:<7,} {alone:11.2f}  {reported:19.1f}")


def _seconds(call: Callable[[], object], repeats: int) -> float:
    """The least processor time, which other programs disturb less than the clock's."""
    return min(timeit.repeat(call, "import gc; gc.enable()", process_time, repeats, number=1))


def _run(words: list[str]) -> None:
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        code = main(words)
    if code or "not analysed" in printed.getvalue():
        raise RuntimeError("the study was not analysed whole")


def _write_export(path: Path, strengths: int) -> int:
    from openpyxl import Workbook

    rng, book = np.random.default_rng(0), Workbook()
    sheet = book.active
    sheet.append(["Lot", "Strength", "Pack", "Pull", "Test", "Result"])
    design = range(1, strengths + 1), ("Bottle", "Blister"), "123", (0, 3, 6, 9, 12, 18, 24), TRUTH
    for strength, pack, lot, month, test in itertools.product(*design):
        start, slope, sigma, replicates = TRUTH[test]
        for value in rng.normal(start + slope * month, sigma, replicates).tolist():
            result = "<0.05" if value < 0.05 else round(value, 3)
            sheet.append([f"K{lot}", f"{10 * strength} mg", pack, f"{month}M", test, result])
    book.save(path)
    return int(sheet.max_row) - 1
