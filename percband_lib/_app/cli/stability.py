"""The commands `shelf-life` and `study`."""

from argparse import ArgumentParser
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from percband_lib._core import ArgumentError, Diagnostic, Grid, Option, message_of, printable
from percband_lib._core.checks import count, number

from ..reading import FileOptions
from ..stability import Analysis, ReleaseLimits, studies
from ..stability.codes import StabilityCode
from ..stability.options import Options, checked_options
from ..stability.report import one
from ..stability.rules.release import release_limits
from .arguments import add_declared, add_file, section
from .outcome import Command, Outcome, Request

_LIMITS = ("lower_limit", "upper_limit")


def _add_analysis(command: ArgumentParser, leave_out: Sequence[str] = ()) -> None:
    add = section(command, "the batches")
    add(
        "--batch",
        "the column that names the batches; repeat it to combine columns",
        action="append",
        metavar="COL",
    )
    add(
        "--factor",
        "a column, such as strength or pack, that may be pooled by tests; repeat it for more",
        action="append",
        metavar="COL",
    )
    add_declared(command, Options, leave_out)
    add = section(command, "release limits")
    add("--release-at", "give limits that keep a new batch inside until T", type=float, metavar="T")
    add("--release-replicates", "results averaged at release", type=int, default=1, metavar="M")


def _add_shelf_life(command: ArgumentParser) -> None:
    add_file(command)
    _add_analysis(command)


def _add_study(command: ArgumentParser) -> None:
    add_file(command)
    add = section(command, "the study")
    add(
        "--spec",
        "a table with the columns attribute, lower_limit and upper_limit",
        required=True,
        metavar="FILE",
    )
    add_declared(command, studies.StudyOptions)
    command.set_defaults(by=[])
    _add_analysis(command, leave_out=_LIMITS)


def _shelf_life(request: Request) -> Outcome:
    inputs = request.inputs
    release = _release(request)
    # The limits go in as they were typed, since release limits are printed to their decimals.
    typed = {name: Decimal(inputs[name].text) for name in _LIMITS if inputs[name] is not None}
    advisable = ["where", "factors"] + ["batch"] * (not inputs["batch"])
    options = checked_options(**request.of(Options) | typed)
    result, table = studies.run_one(
        inputs["file"], FileOptions(**request.of(FileOptions), advisable=advisable), options
    )
    limits = [release_limits(result, *release)] if release else []
    notes = *(note for found in limits for note in found.diagnostics), *request.notes
    result = replace(result, diagnostics=result.diagnostics + notes)
    headings = request.headings(table.x_unit, table.y_unit)
    return Outcome(
        request=request,
        record=result._stored() | ({"release_limits": limits[0]} if limits else {}),
        title="Shelf life",
        summary=one.summary(result, [found._blocks()[0] for found in limits]),
        details=lambda: one.details(result, table, headings),
        picture=one.picture(result, *headings[1:]),
        count=len(table.x),
        held=str(table),
        left_out=table._left_out,
        checksums=[table._reading.checksum],
    )


def _study(request: Request) -> Outcome:
    files = (request.inputs["file"], request.inputs["spec"])
    release = _release(request)
    own = studies.StudyOptions(**request.of(studies.StudyOptions))
    study = studies.run_study(*files, own, request.of(FileOptions), request.of(Options))
    limits = dict[Analysis, ReleaseLimits | None]()
    notes = list[Diagnostic]()
    rows = [["analysis", "lower release limit", "upper release limit"]]
    for analysis in study.analyses if release else ():
        found = None
        try:  # An analysis that can have none is named, and does not stop the others.
            found = release_limits(analysis.result, *release) if analysis.result else None
        except ArgumentError as error:
            notes.append(
                StabilityCode.RELEASE_LIMITS(
                    f"{analysis.label}: No release limits could be set.", message_of(error)
                )
            )
        limits[analysis] = found
        notes += [note._about(analysis.label) for note in (found.diagnostics if found else ())]
        printed = (
            found._printed.get(side, "") if found else "not possible" for side in ("lower", "upper")
        )
        rows.append([printable(analysis.label), *printed])
    study = replace(study, diagnostics=(*study.diagnostics, *notes, *request.notes))
    record = study._stored()
    grids = []
    if release:
        record["analyses"] = [own._stored() | {"release_limits": limits[own]} for own in limits]
        life = f"{release[0]:.12g} {study.time_unit or ''}".strip()
        grids = [
            Grid(
                f"Release limits, for the mean of {release[1]} at release and a life of {life}",
                rows,
            )
        ]
    if (
        request.given.get("significant_change")
        != next(iter(study._results.values())).significant_change
    ):
        request.given.pop("significant_change", None)  # The rows have overruled it.
    x_name = f"time ({study.time_unit})" if study.time_unit else "time"
    total = sum(len(analysis.table.x) for analysis in study.analyses if analysis.table)
    parts = "1 analysis" if len(study.analyses) == 1 else f"{len(study.analyses)} analyses"
    return Outcome(
        request=request,
        record=record,
        title="Stability study",
        summary=studies.report.summary(study, grids),
        details=lambda: studies.report.details(study, x_name, request.y_unit),
        picture=studies.report.picture(study, x_name, request.y_unit),
        count=total,
        held=f"{total} results in {parts}; {study._left_out}",
        left_out=study._left_out,
        checksums=study._checksums,
    )


def _release(request: Request) -> Any:
    """The time and the replicates, if release limits are asked for."""
    at, replicates = request.inputs["release_at"], request.inputs["release_replicates"]
    if at is not None:
        return number("at", at), count("replicates", replicates, least=1)
    if "release_replicates" in request.given:
        raise ArgumentError(
            Option("replicates"), " is for release limits; give their time with ", Option("at"), "."
        )
    return None


SHELF_LIFE = Command(
    "the time at which a confidence limit meets a specification", _add_shelf_life, _shelf_life
)
STUDY = Command(
    "a product's shelf life: the least over its attributes, strengths and packs", _add_study, _study
)
