"""From the options of `band` or `tolerance` to the results and the fit that they describe."""

from typing import Any

from percband_lib._core import Option, Record, needs_x, refusal
from percband_lib._core.fit import fit_linear
from percband_lib._core.model import named, scale_of_x, scale_of_y
from percband_lib._extensions.batches import fit_batches
from percband_lib._extensions.groups import fit_groups
from percband_lib._extensions.likelihood import ON_LOGS, fit_likelihood

from ..reading import FileOptions, Source, Table, check_no_counts, each, naming, read_all
from .outcome import Request

_CENSORING = "right_censored left_censored interval_start"
# Each of these rules out the options beside it. "none" is the distribution of that name.
_EXCLUDES = {
    "none": "form criterion degree spread group batch prediction proportion_below interval_start",
    "group": "batch degree spread",
    "batch": f"degree spread distribution prediction proportion_below {_CENSORING}",
    "prediction": "quantile proportion_below form criterion",
    "proportion_below": "quantile form criterion",
    "pointwise": "form criterion",
}


def clash(given: Record) -> tuple[Option, str] | None:
    """An option, and another that it rules out."""
    for name, others in _EXCLUDES.items():
        if name in given or given.get("distribution") == name:
            for other in filter(given.__contains__, others.split()):
                return Option(name) if name in given else Option("distribution", name), other
    return None


def check_combination(request: Request) -> None:
    given = request.given
    has_x = "x" in given or "times_in_header" in given
    # Limits at one x need no domain in the library, but the command lists and draws them on it.
    if has_x and "domain" not in given:
        raise refusal("domain", "is required with an x; give the range of x to cover.")
    if not has_x and "limit" in given:
        raise needs_x("level")
    if found := clash(given if has_x or request.command != "band" else given | {"pointwise": True}):
        value = "given" if given[found[1]] is True else repr(given[found[1]])
        raise refusal(found[1], f"is {value}, but ", found[0], " takes none; drop one of them.")
    if "common_slope" in given and "group" not in given:
        raise refusal("common_slope", "is for groups; give ", Option("group"), " too.")
    if given.get("below_limit") == "drop":
        raise refusal(
            "below_limit",
            "is 'drop', but limits from the higher results alone are far too high; use ",
            Option("below_limit", "censored"),
            ".",
        )


def read(request: Request) -> Table:
    """Cells such as <0.05 are censored results, unless a substitution was asked for."""
    given, inputs = request.given, request.inputs
    remedies = ["group"] if "domain" in given else ["x", "group"]
    if "quantile" in given and ("pointwise" in given or "domain" not in given):
        remedies.append("batch")
    if "interval_start" not in given:
        remedies.append("right_censored")
    own = {
        "factor": inputs["group"],
        "count": None if inputs["count"] == "none" else inputs["count"],
        "advisable": [
            name for name in remedies if name not in given and not clash(given | {name: True})
        ],
    }
    options = FileOptions(**request.of(FileOptions) | own, for_band=True)
    with naming(inputs["file"]):
        source = Source(inputs["file"], options)
        if "count" not in given:
            check_no_counts(source.sheet, source.rows, source.used)
        return read_all(source).table(inputs["below_limit"] or "censored")


def columns_of(request: Request, table: Table) -> Record:
    """What every fit takes. A value that its scale cannot take is refused by its row."""
    inputs = request.inputs
    x_name = request.inputs["x"]
    if inputs["x_scale"] == "arrhenius" and table.x_unit:
        x_name = request.headings(table.x_unit, None)[1]
    x = named(table.x, x_name) if x_name or inputs["times_in_header"] else None
    y = named(table.y, ", ".join(each(inputs["y"])) or None)
    log = "distribution" if inputs["distribution"] in ON_LOGS else "log"
    for name, values, scale, option in (
        ("x", x, scale_of_x(inputs["x_scale"], x_name), "x_scale"),
        ("y", y, scale_of_y(log in request.given), log),
    ):
        if values is not None and (i := scale.first_refused(values)) is not None:
            where = f"row {table.rows[i]}" + (f", column {inputs[name]!r}" if inputs[name] else "")
            raise refusal(
                option,
                f"needs values that are {scale.needs}, but {where} has {values[i]:.12g}; ",
                scale.remedy(name),
            )
    return {"x": x, "y": y, "log": inputs["log"], "x_scale": inputs["x_scale"]}


def censoring_of(table: Table) -> Record:
    return {"right_censored": table.right_censored, "left_censored": table.left_censored}


def fits_of(request: Request, table: Table) -> list[Any]:
    """One fit, or one for each group."""
    given, columns, starts = request.given, columns_of(request, table), table._reading.starts
    model: Record = {
        name: given[name]
        for name in ("degree", "distribution", "spread", "common_slope")
        if name in given
    }
    for row in () if starts is None else table.rows[starts > table.y]:
        raise refusal("interval_start", f"is later than the result in row {row}; correct that.")
    if starts is not None or table._censored.any():
        model |= censoring_of(table) | {"interval_start": starts}
    if model.get("distribution") == "lognormal":  # With complete data its limits are then exact.
        del model["distribution"]
        columns["log"] = True
    if "group" in given:
        return list(fit_groups(**columns, group=[*table._factors.values()][0], **model).values())
    if "batch" in given:
        if model:
            raise refusal("batch", "takes no censored results; drop it.")
        return [fit_batches(**columns, batch=table.batch)]
    return [(fit_linear if model.keys() <= {"degree"} else fit_likelihood)(**columns, **model)]
