"""The shelf life of results that were read: with their rows, their notes and any below a limit."""

from dataclasses import replace
from itertools import compress

import numpy as np

from percband_lib._core import Notes, Option

from ..reading import SUBSTITUTIONS, FileCode, Reading, Table, listing, row_list
from .analysis import analyse
from .codes import StabilityCode
from .options import YEAR, Options
from .report.sentences import life
from .result import ShelfLife
from .rules.claim import covered_by_three
from .sample import checked_sample

CHOSEN_BY_OUTCOME = (
    "the substitution rule for results below the limit of quantitation was chosen by its outcome, "
    "and not beforehand"
)


def analyse_reading(reading: Reading, options: Options) -> tuple[ShelfLife, Table]:
    """With no rule named for results below a limit, the most cautious substitution is used."""
    reading.refuse_bounds_above()
    if options.time_unit is None and reading.x_unit in YEAR:
        options = replace(options, time_unit=reading.x_unit)
    notes = (*reading.notes, *_unknown_unit(reading, options), *_fewer_batches(reading))
    reading = replace(reading, notes=notes)
    if reading.all_below and not options.below_limit:
        options = replace(options, log=False)  # There is no line, and 0 would have no logarithm.
    if options.below_limit or not reading.limits:
        return _treated(reading, options)
    tried = {}
    errors = []
    for rule in sorted(SUBSTITUTIONS, key=lambda name: name != "half"):  # Half wins a tie.
        try:
            tried[rule] = _treated(reading, replace(options, below_limit=rule))
        except ValueError as error:
            errors.append(error)
    if not tried:
        raise errors[0]
    result, table = min(tried.values(), key=lambda pair: pair[0]._known_life)
    lives = {rule: life(one, one.shelf_life, one.status) for rule, (one, _) in tried.items()}
    each = "; ".join(f"{rule}: {lives.get(rule, 'not possible')}" for rule in SUBSTITUTIONS)

    *others, treated = table.diagnostics  # The note on the results below a limit is the last.
    note = FileCode.BELOW_LIMIT(
        f"{treated.message} Of the substitution rules, that gives the shortest life ({each}).",
        "Name a rule beforehand, with ",
        Option("below_limit"),
        "; 'censored' is the soundest.",
    )
    diagnostics = tuple(note if one is treated else one for one in result.diagnostics)
    departures = result.departures if reading.all_below else (*result.departures, CHOSEN_BY_OUTCOME)
    result = replace(result, diagnostics=diagnostics, departures=departures)
    return result, replace(table, diagnostics=(*others, note))


def _treated(reading: Reading, options: Options) -> tuple[ShelfLife, Table]:
    table = reading.table(options.below_limit)
    if not reading.limits:
        options = replace(options, below_limit=None)
    sample = checked_sample(table.x, table.y, table.batch, table._factors, options, table)
    found = analyse(sample, options)
    dropped = _dropped_failures(reading, options) if options.below_limit == "drop" else ()
    diagnostics = (*table.diagnostics, *dropped, *found.diagnostics)
    return replace(found, diagnostics=diagnostics), table


def _dropped_failures(reading: Reading, options: Options) -> Notes:
    """To leave <1 out of the fit does not bring it within a lower limit of 8."""
    if (lower := options.lower_limit) is None or lower <= 0:
        return
    failed = {cell for cell, limit in reading.limits.items() if not limit > lower}  # ND has NaN.
    if rows := list(compress(reading.column.rows, reading.is_among(failed))):
        yield StabilityCode.OUT_OF_SPECIFICATION(
            f"Outside the specification, though left out: {listing(sorted(failed), 5)} "
            f"({row_list(rows)})."
        )


def _fewer_batches(reading: Reading) -> Notes:
    """One lot in three packs has three lines, but is not the three batches that Q1E asks for."""
    if not (reading.batch and reading.first_labels):
        return
    by_time = np.argsort(reading.x).tolist()
    combined, alone = (
        list({labels[i]: reading.x[i] for i in by_time}.values())
        for labels in (reading.batch, reading.first_labels)
    )
    if len(alone) < min(len(combined), 3):
        fact = "there are fewer than three"
    elif covered_by_three(alone) < covered_by_three(combined):
        fact = f"three reach only {covered_by_three(alone):.12g}"
    else:
        return
    yield StabilityCode.COMBINED_BATCHES(
        "Each combination of labels counts as a batch, also for ICH Q1E's extrapolation limit. By "
        f"the first column of batches alone, {fact}. If the other is a pack or a strength, the "
        "proposed shelf life may be too long.",
        "Make it a factor, or analyse each of them apart.",
    )


def _unknown_unit(reading: Reading, options: Options) -> Notes:
    if options.time_unit and reading.x_unit not in (None, options.time_unit):
        yield FileCode.TIME_UNIT(
            f"The times are in {reading.x_unit!r}, which was taken to mean {options.time_unit}."
        )
