"""The analyst's form, from the command's own declaration of its options.

A field's commands, choices, default and kind are the parser's. Only its label and place are given
here. An option that is not listed goes under "More options", with the command's help as its hint.
"""

import argparse
from typing import Any

from percband_lib._app.cli.run import parser

COMMANDS = ("shelf-life", "study", "band", "tolerance")
# The page has parts of its own for these, and its messages call them so.
OWN_PARTS = {"where": "Rows to use", "spec": "Specification", "sheet": "Sheet"}
_NOT_ASKED = {"help", "json", "plot", "report"}
_LABELS = {
    "written": {
        "encoding": ("Encoding", "If letters look wrong: cp1251, gbk, …"),
        "decimal": ("Decimal mark", ""),
        "times-in-header": ("Each time has its own column", ""),
        "start": ("Time 0 for dates", "A column or a date"),
        "date-order": ("Order of day, month and year", ""),
        "below-limit": ("Results such as <0.05", ""),
    },
    "main": {
        "x": ("Time, or x", ""),
        "y": ("Result", "Add a column for each further lot or replicate."),
        "batch": ("Batch", ""),
        "attribute": ("Attribute", "Leave it empty if each has its own column."),
        "by": ("Analyse apart by", "Such as the strength and the pack"),
        "factor": ("Pool, if the tests allow, over", "Such as the strength and the pack"),
        "group": ("Group", "A line for each, such as each sex"),
        "common-slope": ("The groups' lines are parallel", ""),
        "count": ("Count", "If a row stands for several results"),
        "lower-limit": ("Lower specification limit", ""),
        "upper-limit": ("Upper specification limit", ""),
        "time-unit": ("Unit of time", "A proposed shelf life needs it, and so do dates."),
        "method": ("Limit for", "The mean is ICH Q1E's. The others are for single results."),
        "quantile": ("Percentile, as a fraction", "0.05 for the 5th"),
        "side": ("Side", ""),
        "pointwise": ("At one x only, as for a basis value", ""),
        "prediction": ("For the next result, and not a percentile", ""),
        "proportion-below": (
            "Or the proportion below",
            "A value, or a time by which units have failed. Then give no percentile.",
        ),
        "proportion": ("Proportion of the population", "For a limit for single results"),
        "kind": ("Kind", "A central band has equal tails."),
        "domain": ("Range of x", "Only a simultaneous limit needs it."),
        "limit": ("Find where it meets this level", ""),
    },
    "conditions": {
        "accelerated": (
            "Accelerated rows",
            "They are checked for significant change: a failed limit, or 5% in an assay.",
        ),
        "intermediate": ("Intermediate rows", ""),
        "storage": ("Storage", "If not stated: room, unless the rows are labelled as cold."),
        "significant-change": (
            "Significant change",
            "The mildest condition that showed one. If not stated: none, unless the file may "
            "show one.",
        ),
    },
    "model": {
        "log": ("Fit the logarithm of the results", ""),
        "x-scale": ("Scale of x", ""),
        "degree": ("Degree of the polynomial", ""),
        "distribution": ("Distribution", "Of the errors. A band may assume none."),
        "spread": ("Spread", "How the standard deviation changes with x"),
        "right-censored": ("Right-censored rows", "The true value is higher, as for a run-out."),
        "left-censored": ("Left-censored rows", "The true value is lower, as for a non-detect."),
        "interval-start": (
            "Last inspection passed",
            "For a life that ended between two inspections. The result is the later one.",
        ),
        "pooling": ("Pooling of batches", "Random speaks of future batches."),
        "pooling-level": ("Level of the pooling tests", ""),
        "variance": ("Variance of separate lines", ""),
        "average-replicates": ("Average the replicates at each time", ""),
    },
    "more": {
        "confidence-level": ("Confidence level", ""),
        "at": ("List the limits at", "Values of x, with spaces between"),
        "form": ("Form", ""),
        "shape": ("Shape", "From 0 to inf, or optimal"),
        "criterion": ("What the best band minimises", ""),
        "direction": ("Direction, if known", ""),
        "new-batch": ("New batch", "The name of one to compare with the others"),
        "release-at": ("Release limits for a life of", ""),
        "release-replicates": ("Results averaged at release", ""),
        "title": ("Title of the report", ""),
        "y-unit": ("Unit of the results", ""),
    },
}
_HINTS_FOR_BANDS = {
    "x": "One sample needs none.",
    "time-unit": "Dates need it.",
    "proportion": "0.9 for 90%",
    "domain": "Needed if there is an x. For an open end, write inf.",
}


def fields() -> list[dict[str, Any]]:
    """Return the fields in the order of the page, each with the commands that take it."""
    found: dict[str, dict[str, Any]] = {}
    for command, flag, action in options():
        # In a study, each attribute has its unit in the specification.
        if flag not in _NOT_ASKED | set(OWN_PARTS) and (command, flag) != ("study", "y-unit"):
            field = found.setdefault(flag, _field(flag, action))
            field["commands"][command] = {
                "choices": list(action.choices or ()),
                "default": "" if action.default in (None, [], False) else str(action.default),
                "isRequired": action.required,
                "isRepeatable": isinstance(action, argparse._AppendAction),
                "isWhole": action.type is int,
            }
            if command in ("band", "tolerance") and flag in _HINTS_FOR_BANDS:
                field["commands"][command]["hint"] = _HINTS_FOR_BANDS[flag]
    order = [flag for labels in _LABELS.values() for flag in labels]
    return [found[flag] for flag in dict.fromkeys([*order, *found]) if flag in found]


def options() -> list[tuple[str, str, argparse.Action]]:
    """Return every command's options, with their flags less the dashes."""
    commands: Any = next(action.choices for action in parser()._actions if action.dest == "command")
    return [
        (command, action.option_strings[-1].lstrip("-"), action)
        for command in COMMANDS
        for action in commands[command]._actions
        if action.option_strings
    ]


def _field(flag: str, action: argparse.Action) -> dict[str, Any]:
    section = next((name for name, labels in _LABELS.items() if flag in labels), "more")
    plain = flag.replace("-", " ").capitalize(), (action.help or "") % vars(action)
    label, hint = _LABELS[section].get(flag, plain)
    place: dict[str, Any] = {"flag": flag, "section": section, "label": label, "hint": hint}
    place |= {"others": ["none"] if flag == "count" else []}  # Its menu has these and the columns.
    return place | {"kind": _kind(action), "commands": {}}


def _kind(action: argparse.Action) -> str:
    if action.choices:
        return "menu"
    by_count: dict[object, str] = {0: "switch", 2: "range", "+": "numbers"}
    by_name: dict[object, str] = {"COL": "column", "COL=VALUE": "rows"}
    return by_count.get(action.nargs) or by_name.get(action.metavar, "text")
