"""A file for each command on the analyst's page, with the choices that suit it."""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

import percband_lib as pb

_MONTHS = (0, 3, 6, 9, 12, 18)
_TESTS = {"Assay": (100, -0.15, 0.4), "Impurity": (0.1, 0.01, 0.015)}  # start, slope, sigma


def examples() -> dict[str, dict[str, Any]]:
    """Return them by command. All but the tablets are invented."""
    rng, tablets = np.random.default_rng(1), pb.datasets.ruberg_hsu()
    blood = [(age, round(rng.normal(30 + 0.4 * age, 5), 1)) for age in range(20, 81, 2)]
    export = []
    for pack, lot, test, month in itertools.product(("Bottle", "Blister"), "ABC", _TESTS, _MONTHS):
        start, slope, sigma = _TESTS[test]
        mean = start + slope * month * (1.3 if pack == "Blister" else 1)
        export.append(
            (lot, pack, test, month, round(rng.normal(mean, sigma), 2 if sigma > 0.1 else 3))
        )
    assay = [
        (lot, *rest) for lot, pack, test, *rest in export if (pack, test) == ("Bottle", "Assay")
    ]
    return {
        "band": {
            "name": "tablets.csv",
            "text": _csv("year,content", zip(tablets.x, tablets.y, strict=True)),
            "choices": {
                "x": ["year"],
                "y": ["content"],
                "quantile": ["0.05"],
                "domain": ["0", "2"],
                "limit": ["98"],
            },
        },
        "tolerance": {
            "name": "blood.csv",
            "text": _csv("age,result", blood),
            "choices": {
                "x": ["age"],
                "y": ["result"],
                "proportion": ["0.9"],
                "domain": ["20", "80"],
            },
        },
        "shelf-life": {
            "name": "assay.csv",
            "text": _csv("lot,month,assay", assay),
            "choices": {
                "x": ["month"],
                "y": ["assay"],
                "batch": ["lot"],
                "lower-limit": ["95"],
                "time-unit": ["months"],
            },
        },
        "study": {
            "name": "export.csv",
            "text": _csv("lot,pack,test,month,result", export),
            "choices": {
                "x": ["month"],
                "y": ["result"],
                "batch": ["lot"],
                "attribute": ["test"],
                "by": ["pack"],
                "time-unit": ["months"],
            },
            "limits": {"Assay": ["95", "105", "", "% of label"], "Impurity": ["", "0.5", "", "%"]},
        },
    }


def _csv(header: str, rows: Iterable[Iterable[object]]) -> str:
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"
