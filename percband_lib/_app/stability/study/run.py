"""Read the data once, and analyse each attribute in each group."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from percband_lib._core.advice import ArgumentError, Option
from percband_lib._core.diagnostic import Diagnostic
from ...reading import (
    FileOptions,
    LeftOut,
    Reading,
    Row,
    Source,
    each,
    label_key,
    listing,
    naming,
)
from ..codes import StabilityCode
from ..from_file import analyse_reading
from ..options import YEAR
from ..rules import combinations
from . import significant_change
from .analysis import Analysis
from .findings import conclusion
from .gathered import gathered_diagnostics
from .left_out import empty_cells, unused_rows
from .parts import Part, Splitter
from .request import StudyOptions, check_request
from .result import Study
from .specification import read_specification


def run_study(
    data: Any, spec: Any, request: StudyOptions, of_file: dict[str, Any], common: dict[str, Any]
) -> Study:
    """`of_file` has the fields of a `FileOptions`, and `common` the options of every analysis."""
    check_request(data, spec, request, of_file, common)
    attribute, by, notes = request.attribute, each(request.by), list[Diagnostic]()
    # The specification may name the columns of results, so how it is written cannot wait for them.
    writing = FileOptions(x="x", y="y", encoding=of_file["encoding"], decimal=of_file["decimal"])
    requirements, spec_checksum = read_specification(spec, by, common, writing, notes)
    own: dict[str, Any] = {"groups": [*each(attribute), *by], "time_unit": common.get("time_unit")}
    own["conditions"] = [*(request.accelerated or {}), *(request.intermediate or {})]
    if attribute is None:
        own["y"] = list({label_key(r.attribute): r.attribute for r in requirements}.values())
    file_options = FileOptions(**of_file | own)
    with naming(data):
        source = Source(data, file_options, y_apart=attribute is None)
        named = _rows_at_other_conditions(source, request)
        set_aside = {number for rows in named.values() for number, _ in rows}
        not_picked = [row for row in source.not_picked if row[0] not in set_aside]
        splitter = Splitter(source, requirements, attribute, by)
        parts, not_analysed = splitter.parts()
        readings, unit = _read(source, parts)
        verdict = _significant_change(source, splitter, named, parts, readings, unit)
        analyses = _analyse(parts, readings, unit, verdict)
        weighty = [*verdict.diagnostics, *splitter.second_names(parts)]
        weighty += significant_change.possible_change(source, splitter, not_picked)
    design = combinations.schedules(_factors(source, splitter), _pulls(parts, readings))
    if by:  # Each analysis speaks for its own factors.
        pulls = ((labels[: len(by)], *rest) for labels, *rest in _pulls(parts, readings))
        weighty += combinations.silent_combinations(
            combinations.schedules(splitter.headings, pulls)
        )
    groups = {id(part.rows): part.rows for part in parts}  # Attributes in columns share their rows.
    skipped = source.skipped(source.rows)
    notes += [*source.notes(list(groups.values())), *empty_cells(analyses, set(skipped))]
    counts = {"not_picked": len(not_picked), "other_condition": len(set_aside)}
    return Study(
        **conclusion(analyses),
        analyses=tuple(analyses),
        not_analysed=tuple(not_analysed),
        time_unit=unit,
        skipped_rows=tuple(skipped),
        diagnostics=(*weighty, *notes, *gathered_diagnostics(analyses)),
        _left_out=LeftOut(skipped, counts | unused_rows(source, parts, analyses, set(skipped))),
        _design=design,
        _other_conditions=verdict.statement,
        _checksums=(source.checksum, spec_checksum),
    )


def _rows_at_other_conditions(source: Source, request: StudyOptions) -> dict[str, list[Row]]:
    named = {}
    for name in "accelerated", "intermediate":
        if conditions := getattr(request, name):
            named[name] = source.take(conditions)
            if not named[name]:
                raise ArgumentError(
                    *(Option(name), " picks no row that ", Option("where"), " allows. "),
                    "Name every column in which that condition differs from the long-term one.",
                )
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


def _significant_change(
    source: Source,
    splitter: Splitter,
    named: Mapping[str, list[Row]],
    parts: Sequence[Part],
    readings: Sequence[Reading | ValueError],
    unit: str | None,
) -> significant_change.Verdict:
    if not named:
        return significant_change.Verdict("none", "", ())
    long_term = [(p, r) for p, r in zip(parts, readings, strict=True) if isinstance(r, Reading)]
    last_months = {
        "accelerated": significant_change.ACCELERATED_MONTHS[1],
        "intermediate": math.inf,
    }
    columns = each(source.options.conditions)
    seen = {
        name: significant_change.look_at(
            source, splitter, rows, long_term, columns, unit, last_months[name]
        )
        for name, rows in named.items()
    }
    has_assay = any(part.requirement.is_assay for part in parts)
    return significant_change.verdict(seen.get("accelerated"), seen.get("intermediate"), has_assay)


def _analyse(
    parts: Sequence[Part],
    readings: Sequence[Reading | ValueError],
    unit: str | None,
    verdict: significant_change.Verdict,
) -> list[Analysis]:
    new_batch = parts[0].requirement.options.new_batch
    has_it = [isinstance(r, Reading) and str(new_batch) in (r.batch or ()) for r in readings]
    analyses, errors = [], []
    for part, reading, has_new_batch in zip(parts, readings, has_it, strict=True):
        requirement = part.requirement
        analysis = Analysis(requirement.attribute, part.group, requirement.unit)
        options = replace(
            requirement.options,
            time_unit=unit,
            significant_change=verdict.stricter(requirement.options.significant_change),
            new_batch=new_batch if has_new_batch or not any(has_it) else None,
        )
        try:
            if isinstance(reading, ValueError):
                raise reading
            requirement.check_units(reading.y_unit)
            if reading.x.min() == reading.x.max():
                raise ValueError(f"there are results only at the time {reading.x[0]:.12g}")
            result, table = analyse_reading(reading, options)
        except ValueError as error:
            errors.append(ArgumentError(f"{analysis.label}: ", *parts_of_message(error)))
            analyses.append(_failed(analysis, error))
        else:
            unit_of_y = analysis.unit or table.y_unit
            analyses.append(replace(analysis, unit=unit_of_y, result=result, table=table))
    if len(errors) == len(analyses):
        raise errors[0]
    return analyses


def _failed(analysis: Analysis, error: ValueError) -> Analysis:
    *cause, last = parts_of_message(error)
    cause += [last] if last.endswith(".") else [last, "."]
    failure = StabilityCode.NOT_ANALYSED(f"{analysis.label} cannot be analysed:", *cause)
    # The cause may name an option, so it is worded last like advice, but no report may drop it.
    failure = replace(failure, _is_advice_needed=True)
    return replace(analysis, problem="".join(cause), _failure=failure)


def _factors(source: Source, splitter: Splitter) -> list[str]:
    factors = (source.sheet.index(name) for name in each(source.options.factor))
    return [*splitter.headings, *map(source.sheet.heading, factors)]


def _pulls(parts: Sequence[Part], readings: Sequence[Reading | ValueError]) -> Iterator[Any]:
    for part, reading in zip(parts, readings, strict=True):
        if isinstance(reading, Reading):
            batches = reading.batch or [None] * len(reading.x)
            pulls = zip(batches, reading.x.tolist(), *reading.factors.values(), strict=True)
            for batch, time, *labels in dict.fromkeys(pulls):
                yield (*part.group.values(), *labels), batch, time
