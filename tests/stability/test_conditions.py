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
        ({"c40": (6, 6)}, {"spec": {"assay": {"lower_limit": 90}}}, 12),
        ({"c40": (6, 6)}, {"spec": {"assay": {"lower_limit": 90, "assay": "no"}}}, 24),
        ({"c40": (3, 1)}, {}, 12),
        ({"c40": (3, 1)}, {"significant_change": "none"}, 24),
        ({"c40": (6, 6)}, {"significant_change": "none"}, 12),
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


@pytest.mark.parametrize(
    "label, fall, claim, is_warned",
    [
        ("40C/75%RH", 6, 12, True),
        ("30 °C", 11, 12, True),
        *((label, 6, 12, True) for label in ("Accelerated", "ACC", "40/75", "T40H75", "104F")),
        ("40C/75%RH", 4, 24, False),
        ("15°C", 11, 24, False),
        ("other", 11, 24, True),
    ],
)
def test_rows_that_are_left_out_count_if_they_are_warmer(
    label, fall, claim, is_warned, tmp_path, capsys
):
    data = export(c40=(6, fall)).replace({"storage": {25: "25C/60%RH", 40: label}})
    found = run(data, where={"storage": "25C/60%RH"})
    assert (found.claim, "significant-change" in codes(found)) == (claim, is_warned)
    assert ("significant_change='none'" in str(found)) == (claim == 12)
    assert run(data, where={"storage": "25C/60%RH"}, significant_change="none").claim == 24
    data.to_csv(tmp_path / "d.csv", index=False)
    options = "--x month --y assay --batch lot --lower-limit 90 --time-unit months --json"
    main(["shelf-life", str(tmp_path / "d.csv"), "--where", "storage=25C/60%RH", *options.split()])
    document = json.loads(capsys.readouterr().out)
    assert document["result"]["claim"] == claim and document["inputs"]["significant_change"] is None
    assert document["result"]["significant_change"] == ("none" if claim == 24 else "not-ruled-out")


def test_none_was_seen_needs_every_batch_and_pack():
    data = pd.concat(export(c40=(6, 1)).assign(pack=pack) for pack in ("jar", "strip"))
    for how in "by", "factors":
        assert run(data, accelerated=HOT, **{how: "pack"}).claim == 24
        for absent in "pack == 'strip'", "lot == 'B' and month == 6":
            found = run(
                data.query(f"not (storage == 40 and {absent})"), accelerated=HOT, **{how: "pack"}
            )
            assert found.claim == 12 and "short-accelerated" in codes(found)
            assert "None was seen" not in str(found)


def test_an_assay_may_be_named_by_the_rows_that_are_picked(tmp_path, capsys):
    data = export(c40=(6, 9)).rename(columns={"assay": "result", "storage": "cond"})
    options = "--x month --y result --batch lot --lower-limit 90 --time-unit months --json"
    for test, claim in ("Assay", 12), ("Dissolution", 24):
        data.assign(test=test).to_csv(tmp_path / "d.csv", index=False)
        picked = f"--where cond=25 --where test={test} {options}"
        main(["shelf-life", str(tmp_path / "d.csv"), *picked.split()])
        assert json.loads(capsys.readouterr().out)["result"]["claim"] == claim


def test_five_points_of_label_count_only_in_percent():
    data = export(c40=(6, 5.05))
    data["assay"] += 3
    for unit, claim in ("% of label", 12), (None, 12), ("mg", 24):
        assert (
            run(data, {"Assay": {"lower_limit": 90, "unit": unit}}, accelerated=HOT).claim == claim
        )


@pytest.mark.parametrize(
    "label", ["5°C", "2-8°C", "-20 °C", "5 ± 3 °C", "5C", "41°F", "Refrigerated"]
)
@pytest.mark.parametrize("is_picked", [True, False])
def test_cold_rows_need_their_storage_stated(label, is_picked):
    data, where = export().assign(storage=label), {"storage": label} if is_picked else None
    with pytest.raises(ValueError, match="storage="):
        run(data, where=where)
    assert run(data, where=where, storage="fridge").claim == 18
    assert run(export().assign(storage="25 ± 2 °C")).analyses[0].result.storage == "room"


@pytest.mark.parametrize("options", [{"where": {"storage": 25}}, {"by": "storage"}])
def test_initial_rows_belong_to_every_condition_and_count_once(options):
    data = export().astype({"storage": str})
    initial = data.query("month == 0").assign(storage="Initial")
    for rows in data, data.query("month > 0"):
        found = run(pd.concat([initial, rows]), **options)
        assert found.shelf_life == pytest.approx(run(data).shelf_life)


def test_a_report_does_not_list_a_statement_that_the_rows_overrule(tmp_path):
    export(c40=(6, 6)).to_csv(tmp_path / "d.csv", index=False)
    (tmp_path / "s.csv").write_text("attribute,lower_limit\nassay,90")
    line = "--x month --batch lot --time-unit months --accelerated storage=40"
    line += " --significant-change none"
    files = tmp_path / "d.csv", "--spec", tmp_path / "s.csv", "--report", tmp_path / "r.html"
    assert main(["study", *map(str, files), *line.split()]) == 0
    inputs = (
        (tmp_path / "r.html").read_text("utf-8").split("<caption>Inputs")[1].split("</table>")[0]
    )
    assert "Accelerated" in inputs and "Significant change" not in inputs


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
