"""A study's other rows: other storage conditions, other names, and combinations not tested."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest

from percband_lib._app.cli import main
from percband_lib.stability import study

SPEC = {"assay": {"lower_limit": 90, "assay": "yes"}}
HOT, WARM = {"storage": 40}, {"storage": 30}


def export(**final):
    """Twelve months at 25 °C, and each other condition with its last month and its fall by then."""
    rng, rows = np.random.default_rng(1), []
    for lot, month in itertools.product("ABC", (0, 3, 6, 9, 12)):
        rows.append((25, lot, month, 100 if month == 0 else rng.normal(100 - month / 20, 0.2)))
        for name, (last, fall) in final.items():
            if 0 < month <= last:  # Time 0 is filed only under the long-term condition.
                rows.append((int(name[1:]), lot, month, 100 - fall * month / last))
    return pd.DataFrame(rows, columns=["storage", "lot", "month", "assay"])


def run(data, spec=SPEC, **options):
    return study(data, spec=spec, x="month", batch="lot", time_unit="months", **options)


def codes(found):
    return [one.code for one in found.diagnostics]


@pytest.mark.parametrize(
    "conditions, options, claim",
    [
        ({"c40": (6, 4.9)}, {}, 24),
        ({"c40": (6, 5)}, {}, 12),
        ({"c40": (6, -5)}, {}, 12),
        ({"c40": (12, 8)}, {}, 24),  # It is 4% at six months, and later ones do not count.
        ({"c40": (6, 6), "c30": (12, 2)}, {"intermediate": WARM}, 18),
        ({"c40": (6, 6), "c30": (12, 6)}, {"intermediate": WARM}, 12),
        ({"c40": (6, 1)}, {"significant_change": "accelerated"}, 18),
        ({"c40": (6, 6)}, {"significant_change": "accelerated"}, 12),
        ({"c40": (6, 6)}, {"spec": {"assay": {"lower_limit": 90}}}, 24),
        ({"c40": (6, 11)}, {"spec": {"assay": {"lower_limit": 90}}}, 12),
        ({"c40": (6, 1)}, {"by": "storage"}, 24),
        ({"c40": (6, 6)}, {"by": "storage", "where": {"storage": 25}}, 12),
    ],
)
def test_the_branch_is_taken_from_the_rows(conditions, options, claim):
    found = run(export(**conditions), accelerated=HOT, **options)
    assert found.claim == claim and len(found.analyses) == 1
    assert found.shelf_life == run(export()).shelf_life
    assert "Only the attributes in the file" in " ".join(str(found).split())
    assert found.to_dict()["left_out"]["other_condition"] > 0


def test_rows_that_are_left_out_and_fail_raise_a_possibility():
    for fall, is_raised in (11, True), (9, False):
        found = run(export(c40=(6, fall)), where={"storage": 25})
        assert found.claim == 24 and ("significant-change" in codes(found)) == is_raised
    assert "short-accelerated" in codes(run(export(c40=(3, 1)), accelerated=HOT))


def test_the_proposal_names_its_group_and_says_what_by_assumes():
    data = export(c40=(12, 20))
    found = run(data.assign(assay=data.assay + np.sin(data.index) / 5), by="storage")
    sentence = " ".join(str(found).split()).split("Estimated")[0]
    assert "assay (40)" in sentence
    assert "Every group, by storage, was taken as long-term storage" in sentence


@pytest.mark.parametrize("is_wide", [False, True])
def test_a_test_under_a_second_name_is_counted_and_told(is_wide):
    data = export()
    name = np.where(data.month == 12, "assay (HPLC)", "assay")
    data = data.rename(columns={"assay": "result"}).assign(test=name)
    options = {"y": "result", "attribute": "test"}
    if is_wide:
        data, options = (
            data.pivot(index=["lot", "month"], columns="test", values="result").reset_index(),
            {},
        )
    found = run(data, pd.DataFrame({"Test": ["Assay"], "Lower limit": [90]}), **options)
    assert codes(found)[0] == "second-name" and "assay (HPLC)" in found.warnings[0]
    assert sum(found.to_dict()["left_out"].values()) == 3


def test_a_bracketed_strength_and_a_missing_corner_are_named(tmp_path, capsys):
    cells = [(10, "jar"), (10, "strip"), (20, "jar"), (20, "strip"), (40, "jar")]
    data = pd.concat(export().assign(strength=strength, pack=pack) for strength, pack in cells)
    data.query("strength != 20 or month == 0").to_csv(tmp_path / "d.csv", index=False)
    (tmp_path / "s.csv").write_text("attribute,lower_limit\nassay,90")
    line = ["study", str(tmp_path / "d.csv"), "--spec", str(tmp_path / "s.csv"), "--json"]
    line += "--x month --batch lot --by strength --by pack --time-unit months".split()  # noqa: SIM905
    assert main(line) == 0
    found = json.loads(capsys.readouterr().out)["result"]
    absent, single = found["warnings"][:2]
    assert found["claim"] is None and "(40, strip)" in absent and "constant" not in str(found)
    assert main([*line, *single.split("leave it out with ")[1].rstrip(".").split()]) == 0
    assert json.loads(capsys.readouterr().out)["result"]["claim"] == 24
    assert [row["times"] for row in found["design"]][2::3] == [[0], []]


def test_factors_and_a_new_batch_reach_each_analysis():
    data = pd.concat(
        export().assign(pack=pack, assay=lambda d, k=k: d.assay + k * (d.month % 2) / 9)
        for k, pack in enumerate("PQ")
    )
    found = run(data, factors="pack", new_batch="C").to_dict()
    assert len(found["analyses"][0]["new_batch_limits"]) == len(found["design"]) == 2


def test_the_default_rule_below_a_limit_is_a_departure_and_no_words_conflict(tmp_path, capsys):
    data = export().assign(impurity=lambda d: np.where(d.month < 3, "<0.05", (101 - d.assay) / 10))
    spec = {"impurity": {"upper_limit": 0.5}}
    assert "chosen by its outcome" in run(data, spec).analyses[0].result.departures[0]
    assert not run(data, spec, below_limit="half").analyses[0].result.departures
    data.to_csv(tmp_path / "d.csv", index=False)
    options = "--x month --y impurity --batch lot --upper-limit 0.5 --below-limit drop"
    assert main(["shelf-life", str(tmp_path / "d.csv"), *options.split()]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "left out 3 rows below the limit" in text
    assert "no row" not in text and "dropped" not in text
