"""What the commands for bands give: a table of limits, the JSON and the report."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from percband_lib._core import Axes, Blocks, Diagnostic, Paragraph, Record
from percband_lib._core.bands import Band, report
from percband_lib._core.bands.picture import axis_names, draw_curves
from percband_lib._core.result import plain
from percband_lib._core.show import figures, panels
from percband_lib._core.show.document import Heading
from percband_lib._core.show.text import shortened

from ..reading import Table, data_grid
from .outcome import Outcome, Request

_MOST_TOGETHER = 3  # More bands than this would hide each other.


def outcome_of(title: str, bands: Sequence[Band], request: Request, table: Table) -> Outcome:
    level = request.inputs["limit"]
    limits = report.table_of(bands, request.inputs.get("at"))
    diagnostics = [*_of_all(bands), *table.diagnostics, *request.notes]
    answer, guarantee, warnings, *rest = report.of_bands(bands, diagnostics, limits, level)
    names = request.headings(table.x_unit, table.y_unit)
    summary = [answer]
    figure = _panels(bands, level), *axis_names(bands[0], *names[1:])
    record: Record = _record(bands, level) | {"limits": limits, "diagnostics": diagnostics}
    record["warnings"] = [diagnostic.message for diagnostic in diagnostics]
    censored = np.hstack([band.fit._censored for band in bands])
    if (statuses := table._reading.statuses) or censored.any():
        record["censoring"] = (
            f"Of {len(table.y):,} results, {np.sum(censored > 0):,} are marked as "
            f"right-censored and {np.sum(censored < 0):,} as left-censored. {statuses}"
        ).strip()
        summary.append(Paragraph("Censoring", record["censoring"]))
    return Outcome(
        request=request,
        record=record,
        title=title,
        summary=[*summary, guarantee, warnings, *panels.pages(*figure), *rest],
        details=lambda: [
            *_residual_checks(bands[0]),
            Heading("Appendix"),
            data_grid(table, names, {}),
        ],
        picture=panels.picture(*figure),
        count=len(table.y),
        held=str(table),
        left_out=table._left_out,
        checksums=[table._reading.checksum],
    )


def _of_all(bands: Sequence[Band]) -> list[Diagnostic]:
    """Each diagnostic once. One that only some groups have names its group."""
    shared = [one for one in bands[0].diagnostics if all(one in b.diagnostics for b in bands)]
    own = ((band, one) for band in bands for one in band.diagnostics if one not in shared)
    return [*shared, *(one._about(str(band.fit.group)) for band, one in own)]


def _record(bands: Sequence[Band], level: float | None) -> Record:
    records = [
        band._stored() | {"crossings": None if level is None else band.crossings(level)}
        for band in bands
    ]
    if bands[0].fit.group is None:
        return records[0]
    # What differs between the groups is only in their own records.
    plains = plain(records)
    shared = {
        k: v if all(own[k] == plains[0][k] for own in plains) else None
        for k, v in records[0].items()
    }
    groups = [{"group": band.fit.group} | own for band, own in zip(bands, records, strict=True)]
    return shared | {"guarantee": report.weakest_guarantee(bands), "groups": groups}


def _panels(bands: Sequence[Band], level: float | None) -> list[panels.Panel]:
    """A few groups share a panel, in colours of their own. More have a panel each."""

    def draw(some: Sequence[Band], ax: Axes, title: str) -> panels.Entries:
        if level is not None:
            ax.axhline(level, color=figures.GREY, linestyle="-.", label=f"limit {level:.12g}")
        groups = shortened([band.fit.group if some[1:] else "" for band in some], 20)
        for band, group, look in zip(some, groups, figures.LOOKS, strict=False):
            draw_curves(band, ax, group, look["color"])
        panels.set_title(ax, title)
        return {}

    if len(bands) <= _MOST_TOGETHER:
        return [("", partial(draw, bands))]
    return [(str(band.fit.group), partial(draw, [band])) for band in bands]


def _residual_checks(band: Band) -> Blocks:
    if band.fit._checked is None:
        return []

    advice = (
        "On the left, look for a bend, a spread that changes, or a pile of equal results; on the "
        "right, for points that leave the line. Each check raises a false alarm in about 1% of "
        "data sets."
    )
    picture = panels.of_residuals(band.fit.plot_residuals)
    return [Heading("Residual checks"), picture, Paragraph("Checks", advice)]
