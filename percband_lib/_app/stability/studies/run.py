"""Read the data once, and analyse each attribute in each group."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from percband_lib._core import ArgumentError, Diagnostic, Message, Option, Record, message_of

from ...reading import (
    FileOptions,
    LeftOut,
    Reading,
    Selection,
    Source,
    Table,
    each,
    label_key,
    listing,
    naming,
    numbers_of,
    read_all,
    without,
)
from ..from_file import analyse_reading
from ..options import YEAR, Options
from ..result import ShelfLife
from ..rules import combinations
from .analysis import Analysis
from .findings import conclusion
from .gathered import gathered_diagnostics
from .left_out import empty_cells, unused_rows
from .parts import Part, Splitter
from .request import StudyOptions, check_request
from .result import Study
from .significant_change import OtherConditions
from .specification import Requirement, names_an_assay, read_specification
from .storage import check_not_cold


def run_one(path: str, of_file: FileOptions, options: Options) -> tuple[ShelfLife, Table]:
    """One attribute's shelf life. The file's other conditions bear on it as on a study's."""
    name = ", ".join(each(of_file.y)) or "Result"

    # In a long table, the attribute's name is among the values that pick its rows.
    requirement = Requirement(name, {}, options, names_an_assay(f"{name} {of_file.where}"))

    def parts_of(rows: Selection) -> list[Part]:
        return [Part(requirement, {}, None, rows, rows, rows)]

    with naming(path):
        source = Source(path, of_file)
        reading = read_all(source)
        unit = options.time_unit or (reading.x_unit if reading.x_unit in YEAR else None)
        if unit and not options.storage:
            check_not_cold(source)
    if unit:
        conditions = OtherConditions(source, parts_of, [(parts_of(source.rows)[0], reading)], unit)
        verdict = conditions.verdict({}, options.significant_change, asks=False)
        options = replace(options, significant_change=verdict.applied)
        reading = replace(reading, notes=(*verdict.diagnostics, *reading.notes))
    return analyse_reading(reading, options)


def run_study(
    data: Any, spec: Any, request: StudyOptions, of_file: Record, common: Record
) -> Study:
    """`of_file` has the fields of a `FileOptions`, and `common` the options of every analysis."""
    check_request(data, spec, request, of_file, common)
    attribute, by, notes = request.attribute, each(request.by), list[Diagnostic]()
    requirements, spec_checksum = read_specification(
        spec, by, common, of_file["encoding"], of_file["decimal"], notes
    )
    own: Record = {"groups": [*each(attribute), *by], "time_unit": common.get("time_unit")}
    own["conditions"] = [*(request.accelerated or {}), *(request.intermediate or {})]
    own["advisable"] = ["where", "factors"] + ["batch"] * (not of_file["batch"])
    if attribute is None:
        own["y"] = list({label_key(r.attribute): r.attribute for r in requirements}.values())
    file_options = FileOptions(**of_file | own)
    with naming(data):
        source = Source(data, file_options, y_apart=attribute is None)
        named = _set_aside(source, request)
        splitter = Splitter(source, requirements, attribute, by)
        parts, not_analysed = splitter.parts()
        readings, unit = _read(source, parts)
        if unit and not common.get("storage"):
            check_not_cold(source)
        long_term = [(p, r) for p, r in zip(parts, readings, strict=True) if isinstance(r, Reading)]
        conditions = OtherConditions(source, splitter.of_other_rows, long_term, unit)
        verdict = conditions.verdict(named, common.get("significant_change"), asks=True)
        analyses = _analyse(parts, readings, unit, verdict.applied)
        weighty = [*verdict.diagnostics, *splitter.second_names(parts)]
    pulls = list(_pulls(long_term))
    design = combinations.schedules([*splitter.headings, *long_term[0][1].factors], pulls)
    if by:  # Each analysis speaks for its own factors.
        of_groups = [(labels[: len(by)], batch, time) for labels, batch, time in pulls]
        weighty += combinations.silent_combinations(
            combinations.schedules(splitter.headings, of_groups)
        )
    groups = {tuple(part.group.values()) if part.column else part: part.rows for part in parts}
    skipped = tuple(source.skipped(source.rows))
    notes += [*source.notes(list(groups.values())), *empty_cells(analyses, set(skipped))]
    set_aside = len({row[0] for rows in named.values() for row in rows})
    counts = {"not_picked": len(source.not_picked) - set_aside, "other_condition": set_aside}
    return Study(
        **conclusion(analyses),
        analyses=tuple(analyses),
        not_analysed=tuple(not_analysed),
        time_unit=unit,
        skipped_rows=skipped,
        diagnostics=(*weighty, *notes, *gathered_diagnostics(analyses)),
        _left_out=LeftOut(skipped, counts | unused_rows(source, parts, analyses, set(skipped))),
        _design=design,
        _other_conditions=" ".join(verdict.findings),
        _seen=verdict.seen,
        _specification=requirements,
        _checksums=(source.checksum, spec_checksum),
    )


def _set_aside(source: Source, request: StudyOptions) -> dict[str, Selection]:
    """The rows at the conditions that were named, which are then in no analysis."""
    named = {}
    for name in "accelerated", "intermediate":
        if conditions := getattr(request, name):
            named[name] = source.at(conditions)
            if not (numbers := set(numbers_of(named[name]))):
                raise ArgumentError(
                    Option(name),
                    " picks no row that ",
                    Option("where"),
                    " allows. ",
                    "Name every column in which that condition differs from the long-term one.",
                )
            source.rows = without(source.rows, numbers)
    if named and not source.rows:
        raise ValueError(
            "no row is left at the long-term condition; name fewer as other conditions"
        )
    return named


def _read(source: Source, parts: Sequence[Part]) -> tuple[list[Reading | ValueError], str | None]:
    """Every part, in one unit of time: the user's, or the commonest that the cells state."""

    def read(part: Part, unit: str | None) -> Reading | ValueError:
        try:
            return source.read(
                part.rows, y=part.column, time_unit=unit, peers=part.peers, dated_by=part.siblings
            )
        except ValueError as error:
            return error

    unit = source.options.time_unit
    readings = [read(part, unit) for part in parts]
    stated = Counter(r.x_unit for r in readings if isinstance(r, Reading) and r.x_unit)
    if len(unknown := {label_key(name): name for name in stated if name not in YEAR}) > 1:
        raise ValueError(
            f"the times are in {listing(unknown.values())}, which cannot be compared; "
            "give them all in one unit"
        )
    if unit is None and (known := [name for name, _ in stated.most_common() if name in YEAR]):
        unit = known[0]
        if len(stated) > 1:
            readings = [read(part, unit) for part in parts]
    return readings, unit


def _analyse(
    parts: Sequence[Part],
    readings: Sequence[Reading | ValueError],
    unit: str | None,
    significant_change: str | None,
) -> list[Analysis]:
    new_batch = parts[0].requirement.options.new_batch
    has_it = [isinstance(r, Reading) and str(new_batch) in (r.batch or ()) for r in readings]
    analyses = list[Analysis]()
    errors = []
    for part, reading, has_new_batch in zip(parts, readings, has_it, strict=True):
        requirement = part.requirement
        analysis = Analysis(requirement.attribute, part.group, requirement.unit)
        options = replace(
            requirement.options,
            time_unit=unit,
            significant_change=significant_change,
            new_batch=new_batch if has_new_batch or not any(has_it) else None,
        )
        logging.getLogger("percband").info("analysing %d of %d", len(analyses) + 1, len(parts))
        try:
            if isinstance(reading, ValueError):
                raise reading
            requirement.check_units(reading.y_unit)
            if reading.x.min() == reading.x.max():
                raise ValueError(f"there are results only at the time {reading.x[0]:.12g}")
            result, table = analyse_reading(reading, options)
        except ValueError as error:
            cause = message_of(error)
            errors.append(ArgumentError(f"{analysis.label}: ", cause))
            analyses.append(
                replace(analysis, problem=Message(cause, "" if cause.endswith(".") else "."))
            )
        else:
            unit_of_y = analysis.unit or table.y_unit
            analyses.append(replace(analysis, unit=unit_of_y, result=result, table=table))
    if len(errors) == len(analyses):
        raise errors[0]
    return analyses


def _pulls(long_term: Sequence[tuple[Part, Reading]]) -> Iterator[combinations.Pull]:
    for part, reading in long_term:
        batches = reading.batch or [None] * len(reading.x)
        pulls = zip(batches, reading.x.tolist(), *reading.factors.values(), strict=True)
        for batch, time, *labels in dict.fromkeys(pulls):
            yield (*part.group.values(), *labels), batch, time
