"""From the options of `band` or `tolerance` to the fit that they describe."""

from dataclasses import replace
from typing import Any

from percband_lib._extensions.batches import fit_batches
from percband_lib._core.advice import ArgumentError, Option, refusal
from percband_lib._extensions.groups import fit_groups
from percband_lib._extensions.likelihood import fit_likelihood
from percband_lib._core.model import SCALES, fit_linear, scale_of_y
from ..reading import Table, each, naming
from .outcome import reading

# Each of these rules out the options beside it.
_EXCLUDES = {
    "group": ("batch", "degree"),
    "batch": ("degree", "prediction"),
    "prediction": ("quantile", "form", "criterion"),
    "pointwise": ("form", "criterion"),
}
_NOT_WITHOUT_A_DISTRIBUTION = ("pointwise", "form", "criterion", "degree", "spread")
_NORMAL_ONLY = ("group", "batch", "prediction")
USUAL = {
    "form": "UVa",
    "criterion": "area",
    "degree": 1,
    "spread": "constant",
    "distribution": "normal",
}


def is_given(inputs: dict[str, Any], name: str) -> bool:
    value = inputs.get(name)
    return value is not None and value is not False and value not in ({}, USUAL.get(name))


def check_combination(inputs: dict[str, Any]) -> None:
    excludes: dict[str, Any] = {
        Option(name): others for name, others in _EXCLUDES.items() if is_given(inputs, name)
    }
    if inputs["distribution"] == "none":
        excludes["--distribution none"] = _NOT_WITHOUT_A_DISTRIBUTION
    for name, others in excludes.items():
        for other in (other for other in others if is_given(inputs, other)):
            value = "given" if inputs[other] is True else repr(inputs[other])
            raise ArgumentError(
                Option(other), f" is {value}, but ", name, " takes none; drop one of them."
            )
    if inputs["common_slope"] and not inputs["group"]:
        raise ArgumentError(Option("common_slope"), " is for groups; give ", Option("group"), " too.")


def read(inputs: dict[str, Any]) -> Table:
    """Cells such as <0.05 are censored results, unless a substitution was asked for."""
    found = reading(inputs, factor=inputs["group"], for_band=True)
    with naming(inputs["file"]):
        return found.table(inputs["below_limit"] or "censored")


def fits_of(inputs: dict[str, Any], table: Table) -> list[Any]:
    """One fit, or one for each group."""
    x, scales = checked_x(inputs, table), {"log": inputs["log"], "x_scale": inputs["x_scale"]}
    if needs_likelihood(inputs, table):
        model = {name: inputs[name] for name in ("distribution", "spread", "degree")}
        masks: dict[str, Any] = {
            "right_censored": table.right_censored,
            "left_censored": table.left_censored,
        }
        fits: list[Any] = [fit_likelihood(x, table.y, **model, **masks, **scales)]
    elif inputs["group"]:
        (group,) = table._factors.values()
        fits = [
            *fit_groups(x, table.y, group, common_slope=inputs["common_slope"], **scales).values()
        ]
    elif inputs.get("batch"):
        fits = [fit_batches(x, table.y, table.batch, **scales)]
    else:
        fits = [fit_linear(x, table.y, degree=inputs["degree"], **scales)]
    return [with_names(fit, inputs) for fit in fits]


def needs_likelihood(inputs: dict[str, Any], table: Table) -> bool:
    """It refuses what only the normal model can do, if the options or the data ask for another."""
    is_censored = bool(table.right_censored.any() or table.left_censored.any())
    causes = [Option(name) for name in ("distribution", "spread") if is_given(inputs, name)]
    for name in (name for name in _NORMAL_ONLY if is_given(inputs, name)):
        if causes or is_censored:
            one_at_a_time = [", and pick one group at a time with ", Option("where")]
            raise ArgumentError(
                *(Option(name), " stays with the normal model, and cannot take "),
                causes[0] if causes else "censored results",
                *(". Drop ", Option(name), *(one_at_a_time if name == "group" else []), "."),
            )
    if is_censored and inputs["distribution"] == "none":
        raise refusal("distribution", "is 'none', which takes no censored results; name one.")
    return is_censored or bool(causes)


def checked_x(inputs: dict[str, Any], table: Table) -> Any:
    """x, or None for one sample. A value that its scale cannot take is refused by its row."""
    has_x = bool(inputs["x"] or inputs.get("times_in_header"))
    log_option = "distribution" if inputs["distribution"] == "weibull" else "log"
    y_scale = scale_of_y(inputs["log"] or log_option == "distribution")
    columns = [(table.y, y_scale, log_option, ", ".join(each(inputs["y"])))]
    if has_x:
        columns.insert(0, (table.x, SCALES[inputs["x_scale"]], "x_scale", inputs["x"]))
    for values, scale, option, name in columns:
        if (i := scale.first_refused(values)) is not None:
            where = f"row {table.rows[i]}" + (f", column {name!r}" if name else "")
            problem = f"needs values that are {scale.needs}, but {where} has {values[i]:.12g}."
            raise refusal(option, problem)
    return table.x if has_x else None


def with_names(fit: Any, inputs: dict[str, Any]) -> Any:
    return replace(fit, _labels=(inputs["x"], ", ".join(each(inputs["y"])) or None))
