"""One self-contained HTML page. All text reaches it through `_tag`, which escapes it."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from .._version import __version__
from ._analysis import Analysis
from ._figures import residual_figure, result_figure

_HEAD = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 48rem;
       margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h2 { margin-top: 2rem; border-bottom: 1px solid #ccc; break-after: avoid; }
img { width: 100%; }
div, pre { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .7rem; border-bottom: 1px solid #ddd; text-align: right; }
th:first-child, td:first-child { text-align: left; }
dt { font-weight: 600; }
dd { margin: 0 0 .8rem; }
.result, .warning { padding: .7rem 1rem; border-left: 4px solid #1f7ac0; background: #eef5fb; }
.warning { border-color: #c98a00; background: #fdf6e6; }
</style>"""


def report(analysis: Analysis) -> bytes:
    inputs = [
        [name.replace("_", " "), str(value)]
        for name, value in analysis.inputs.items()
        if value is not None and value != {}
    ]
    parts = [
        _HEAD,
        _tag("title", f"{analysis.title}: {analysis.inputs['y']}"),
        "</head>\n<body>",
        _tag("h1", analysis.title),
        _tag("p", f"Data: {analysis.source}"),
        _tag("h2", "Result"),
        _tag("pre" if "\n" in analysis.verdict else "p", analysis.verdict, "result"),
        *(_tag("p", f"Warning: {warning}", "warning") for warning in analysis.warnings),
        _image(result_figure(analysis, "png"), "The results, with the confidence limits."),
        _tag("h2", "Fit"),
        _table(analysis.fit_table),
        _tag("h2", "Method"),
        "<dl>",
        *(_tag("dt", label) + _tag("dd", text) for label, text in analysis.explanation),
        "</dl>",
        _tag("h2", "Residual checks"),
        _image(residual_figure(analysis), "The residuals against x and against normal scores."),
        _tag("p", _residual_checks(analysis)),
        _tag("h2", "Data"),
        _table(_data(analysis)),
        _tag("h2", "Inputs"),
        _table([["option", "value"], *inputs]),
        _tag("p", f"Computed by percband {__version__}."),
        "</body>\n</html>\n",
    ]
    return "\n".join(parts).encode(errors="replace")


def _residual_checks(analysis: Analysis) -> str:
    from scipy.stats import shapiro

    scaled = np.concatenate([batch.scaled for batch in analysis.residuals])
    text = (
        "On the left, look for a curve or a spread that changes; on the right, for points that "
        f"leave the line. The largest residual is {np.abs(scaled).max():.2f} times sigma."
    )
    if 8 <= len(scaled) <= 5000:
        text += (
            f" The Shapiro–Wilk test of normality gives p = {shapiro(scaled).pvalue:.2g}. On "
            "residuals it is approximate, and a small study can seldom detect a heavy tail."
        )
    return text


def _data(analysis: Analysis) -> list[Sequence[object]]:
    table, inputs = analysis.table, analysis.inputs
    header: list[object] = ["row", inputs["x"], inputs["y"]]
    columns: list[Iterable[object]] = [table.rows]
    columns += [[f"{value:.15g}" for value in column] for column in (table.x, table.y)]
    if table.batch:
        header.insert(1, inputs["batch"])
        columns.insert(1, table.batch)
    return [header, *zip(*columns, strict=True)]


def _tag(name: str, text: object, kind: str = "") -> str:
    attribute = f' class="{kind}"' if kind else ""
    return f"<{name}{attribute}>{escape(str(text))}</{name}>"


def _table(rows: Sequence[Sequence[object]]) -> str:
    lines = (
        "<tr>" + "".join(_tag("td" if i else "th", cell) for cell in row) + "</tr>"
        for i, row in enumerate(rows)
    )
    return "<div><table>\n" + "\n".join(lines) + "\n</table></div>"


def _image(png: bytes, alt: str) -> str:
    return f'<img alt="{escape(alt)}" src="data:image/png;base64,{b64encode(png).decode()}">'
