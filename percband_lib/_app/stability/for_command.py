"""All that the command uses: an analysis or a study, as JSON and as a report, in its own words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from percband_lib._core.advice import ArgumentError, Option
from percband_lib._core.checks import count, number
from percband_lib._core.diagnostic import Diagnostic, worded_for_command
from ..options import declare
from ..reading import LeftOut, Reading
from percband_lib._core.show.document import Block, Grid, Paragraph, Report
from percband_lib._core.show.text import printable
from .codes import StabilityCode
from .from_file import analyse_reading
from .options import Options, checked_options, is_for_a_share
from .report import one
from .result import ShelfLife
from .rules.release import ReleaseLimits, release_limits
from .study import Analysis, StudyOptions, run_study
from .study import report as study_report

__all__ = [
    "Answer",
    "Options",
    "Release",
    "StudyOptions",
    "checked_options",
    "of_reading",
    "of_study",
]
_RELEASE = "release limits"


@dataclass(frozen=True)
class Release:
    release_at: float | None = declare(
        None, "number", "give limits that keep a new batch inside until T", _RELEASE, metavar="T"
    )
    release_replicates: int = declare(
        1, "number", "results averaged at release", _RELEASE, metavar="M"
    )

    def __post_init__(self) -> None:
        if self.release_at is not None:
            number("release_at", self.release_at)
            count("release_replicates", self.release_replicates, least=1)
        elif self.release_replicates != 1:
            problem = " is for release limits; give their time with "
            raise ArgumentError(Option("release_replicates"), problem, Option("release_at"), ".")

    def limits(self, result: ShelfLife) -> ReleaseLimits | None:
        if self.release_at is None:
            return None
        names = "release_at", "release_replicates"
        found = release_limits(result, self.release_at, self.release_replicates, names)
        return replace(found, diagnostics=worded_for_command(found.diagnostics))


@dataclass(frozen=True, kw_only=True)
class Answer:
    record: dict[str, Any]
    report: Report
    count: int
    held: str  # What the data hold, in words.
    left_out: LeftOut
    checksums: tuple[str | None, ...]  # Of the data, and of the specification.
    unused: set[str]  # The options that had no bearing.


def of_reading(
    reading: Reading,
    options: Options,
    release: Release,
    headings: Sequence[str],
    notes: Sequence[Diagnostic],
) -> Answer:
    """The `headings` are those of the batch, of x and of y, and the `notes` are on the command."""
    result, table = analyse_reading(reading, options)
    limits = release.limits(result)
    diagnostics = (*result.diagnostics, *(limits.diagnostics if limits else ()), *notes)
    result = replace(result, diagnostics=worded_for_command(diagnostics))
    statement = [Paragraph("Release limits", limits.statement)] if limits else []
    return Answer(
        record=result.to_dict() | ({"release_limits": limits.to_dict()} if limits else {}),
        report=Report(
            title="Shelf life",
            summary=one.summary(result, statement),
            details=lambda: one.details(result, table, headings),
            picture=one.picture(result, *headings[1:]),
            is_for_submission=True,
        ),
        count=len(table.x),
        held=str(table),
        left_out=table._left_out,
        checksums=(table._checksum,),
        unused=_unused(result, release),
    )


def of_study(
    files: tuple[str, str],
    request: StudyOptions,
    of_file: dict[str, Any],
    common: dict[str, Any],
    release: Release,
    y_unit: str | None,
    notes: Sequence[Diagnostic],
) -> Answer:
    study = run_study(*files, request, of_file, common)
    limits, on_release = _release_limits(study.analyses, release)
    worded = {analysis: _in_the_commands_words(analysis) for analysis in study.analyses}
    study = replace(
        study,
        analyses=tuple(worded.values()),
        limiting=study.limiting and worded[study.limiting],
        diagnostics=worded_for_command((*study.diagnostics, *on_release, *notes)),
    )
    record = study.to_dict()
    for own, found in zip(record["analyses"], limits.values(), strict=False):
        own["release_limits"] = found and found.to_dict()
    x_name = f"time ({study.time_unit})" if study.time_unit else "time"
    total = sum(len(analysis.table.x) for analysis in study.analyses if analysis.table)
    parts = "1 analysis" if len(study.analyses) == 1 else f"{len(study.analyses)} analyses"
    return Answer(
        record=record,
        report=Report(
            title="Stability study",
            summary=study_report.summary(study, [*_release_grid(limits, release, study.time_unit)]),
            details=lambda: study_report.details(study, x_name, y_unit),
            picture=study_report.picture(study, x_name, y_unit),
            is_for_submission=True,
        ),
        count=total,
        held=f"{total} results in {parts}; {study._left_out}",
        left_out=study._left_out,
        checksums=study._checksums,
        unused=set.intersection(*(_unused(result, release) for result in study._results.values())),
    )


def _in_the_commands_words(analysis: Analysis) -> Analysis:
    if result := analysis.result:
        worded = replace(result, diagnostics=worded_for_command(result.diagnostics))
        return replace(analysis, result=worded)
    assert analysis._failure is not None
    failure = analysis._failure
    return replace(analysis, problem=for_command(failure._advice), _failure=failure._for_command())


def _release_limits(
    analyses: Sequence[Analysis], release: Release
) -> tuple[dict[Analysis, ReleaseLimits | None], list[Diagnostic]]:
    """An analysis that can have none is named, and does not stop the others."""
    limits, diagnostics = dict[Analysis, ReleaseLimits | None](), []
    for analysis in analyses if release.release_at is not None else ():
        try:
            found = release.limits(analysis.result) if analysis.result else None
        except ArgumentError as error:
            found, finding = None, f"{analysis.label}: No release limits could be set."
            diagnostics.append(StabilityCode.RELEASE_LIMITS(finding, *error.parts))
        diagnostics += [one._about(analysis.label) for one in (found.diagnostics if found else ())]
        limits[analysis] = found
    return limits, diagnostics


def _release_grid(
    limits: dict[Analysis, ReleaseLimits | None], release: Release, unit: str | None
) -> Iterator[Block]:
    if not limits:
        return
    rows = [["analysis", "lower release limit", "upper release limit"]]
    for analysis, found in limits.items():
        printed = found._printed if found else dict.fromkeys(("lower", "upper"), "not possible")
        rows.append([printable(analysis.label), printed.get("lower", ""), printed.get("upper", "")])
    life = f"{release.release_at:.12g} {unit or ''}".strip()
    mean = f"the mean of {release.release_replicates} at release"
    yield Grid(f"Release limits, for {mean} and a life of {life}", rows)


def _unused(result: ShelfLife, release: Release) -> set[str]:
    is_single = len(result._sample.series) == 1
    idle = {
        "proportion": not is_for_a_share(result),
        "pooling": is_single,
        "pooling_level": is_single or result.pooling != "test",
        "variance": result.model != "separate",
        "x_scale": result.x_scale == "linear",
        "below_limit": result.below_limit is None,
        "storage": result.time_unit is None,
        "significant_change": result.time_unit is None,
        "release_replicates": release.release_at is None,
    }
    return {name for name in idle if idle[name]}
