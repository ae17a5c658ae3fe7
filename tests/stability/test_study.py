"""A whole study is the least of its analyses, and says what it could not do."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

from percband_lib._app.cli import main
from percband_lib.stability import shelf_life, study

SPEC = {"assay": {"lower_limit": 95, "upper_limit": 105}, "IMPURITY": {"upper_limit": 0.5}}
COLUMNS = {
    "x": "Pull",
    "y": "Result",
    "attribute": "Test",
    "batch": "Lot",
    "by": ["Strength", "Pack"],
}
FLAGS = [
    "--x",
    "Pull",
    "--y",
    "Result",
    "--attribute",
    "Test",
    "--batch",
    "Lot",
    "--by",
    "Strength",
    "--by",
    "Pack",
]


def export(lots=("K1", "K2", "K3")):
    rng, rows = np.random.default_rng(1), []
    for strength, pack in (10, "Bottle"), (10, "Blister"), (20, "Bottle"), (20, "Blister"):
        speed = 1 + (pack == "Blister") * strength / 20
        for lot, month in [(lot, month) for lot in lots for month in (0, 3, 6, 9, 12, 18)]:
            results = {
                "Assay": round(rng.normal(100 - 0.1 * speed * month, 0.3), 1),
                "Impurity": round(rng.normal(0.1 + 0.006 * speed * month, 0.01), 3),
                "Water": 0.2,
                "Appearance": "Complies",
            }
            rows += [(lot, strength, pack, month, *pair) for pair in results.items()]
    return pd.DataFrame(rows, columns=["Lot", "Strength", "Pack", "Pull", "Test", "Result"])


DATA = export()


def run(data=DATA, spec=SPEC, **options):
    return study(data, spec=spec, **COLUMNS | {"time_unit": "months"} | options)


def test_times_in_two_unknown_units_are_not_compared():
    words = DATA.Test.map({"Assay": " Monate"}).fillna(" Wochen")
    with pytest.raises(ValueError, match="in 'Monate', 'Wochen', which cannot be compared"):
        run(DATA.assign(Pull=DATA.Pull.astype(str) + words))


def test_methods_and_scopes_that_differ_name_their_attributes():
    spec = {"assay": {"lower_limit": 95, "pooling": "random"}, "impurity": {"upper_limit": 0.5}}
    said = " ".join(str(run(spec=spec)).split())
    assert (
        "For assay: A generalised pivot" in said and "For assay: The limit is for batches" in said
    )
    assert "For impurity: The confidence limit for the mean" in said
    assert "For assay" not in str(run())


def test_a_pack_with_no_specified_attribute_stops_the_claim():
    found = run(DATA[(DATA.Pack == "Bottle") | (DATA.Test == "Appearance")])
    assert found.claim is None and "(10, Blister)" in found.warnings[0]
    unlabelled = DATA.assign(Pack=DATA.Pack.mask(DATA.Test == "Appearance", "n/a"))
    assert run(unlabelled).claim == run().claim


@pytest.mark.parametrize(("limit", "read"), [("1.500", 1500), ("0.5", 0.5), ("0,500", 0.5)])
def test_the_decimal_mark_holds_for_a_specification_that_is_not_against_it(limit, read):
    data = {"month": [0, 3, 6, 9], "solvent": [0.1, 0.2, 0.2, 0.3]}
    spec = {"solvent": {"upper_limit": limit}}
    found = study(data, spec=spec, x="month", decimal=",")
    assert found.analyses[0].result.upper_limit == read
    assert ("'1.500' was read as 1500" in found.warnings[0]) == (read == 1500)


def test_a_gap_in_one_attributes_column_is_reported():
    data = {"month": [0, 3, 6, 9], "a": [99, "NA", 98, 97.1], "b": [99, 98.8, 98, 97.1]}
    found = study(data, spec={name: {"lower_limit": 90} for name in "ab"}, x="month")
    assert "Empty cells among the results were left out: a in row 1." in found.warnings


def rows_of(test, strength, pack):
    return (DATA.Test == test) & (DATA.Strength == strength) & (DATA.Pack == pack)


IN_PERCENT = DATA.assign(Result=[f"{value}%" for value in DATA.Result])


@pytest.mark.parametrize("row", [{"upper_limit": "5000 ppm"}, {"upper_limit": 5000, "unit": "ppm"}])
def test_a_specification_in_another_unit_makes_no_claim(row):
    found = run(IN_PERCENT, SPEC | {"IMPURITY": row})
    assert found.claim is None and "in 'ppm', but the results are in '%'" in found.warnings[0]


@pytest.mark.parametrize("unit", ["% w/w", "Percent", None])
def test_a_unit_may_be_spelt_at_more_length(unit):
    found = run(IN_PERCENT, SPEC | {"IMPURITY": {"upper_limit": "NMT 0.5%", "unit": unit}})
    assert (found.shelf_life, found.warnings) == (run().shelf_life, run().warnings)


def test_a_limit_under_the_wrong_heading_is_sent_to_the_right_one():
    with pytest.raises(ValueError, match="move it to the column upper_limit"):
        run(spec={"impurity": {"lower_limit": "NMT 0.5"}})


def test_a_test_that_starts_late_keeps_its_batch_s_clock():
    late = DATA[(DATA.Test != "Impurity") | (DATA.Pull >= 6)]
    in_days = late.assign(Pull=30 * late.Pull)
    dated = late.assign(Pull=pd.Timestamp("2022-01-15") + pd.to_timedelta(in_days.Pull, "D"))
    expected, found = (run(data, time_unit="days") for data in (in_days, dated))
    assert [a.shelf_life for a in found.analyses] == [a.shelf_life for a in expected.analyses]
    assert "lost time 0" not in " ".join(found.warnings)


@pytest.mark.parametrize("unit", ["D", "s", "ns", "M"])
def test_durations_are_times_in_any_unit(unit):
    span = DATA.Pull.to_numpy().astype("timedelta64[M]")
    if unit != "M":
        span = (30 * DATA.Pull.to_numpy()).astype("timedelta64[D]").astype(f"timedelta64[{unit}]")
    months = DATA.Pull * (1 if unit == "M" else 30 / 30.4375)
    found = run(DATA.to_dict("list") | {"Pull": span})
    assert found.shelf_life == pytest.approx(run(DATA.assign(Pull=months)).shelf_life)


def test_a_column_may_be_a_mapping_from_the_index():
    assert run(DATA.to_dict()).shelf_life == run().shelf_life


def test_a_mistyped_limit_is_named_though_it_leaves_its_row_with_none():
    assert "not used: 'lower'" in run(spec=SPEC | {"assay": {"lower": 95}}).warnings[0]


def test_each_analysis_is_the_single_one_and_the_study_is_their_least():
    found = run()
    assert len(found.analyses) == 8 and found.not_analysed == ("Water", "Appearance")
    for analysis in found.analyses:
        strength, pack = analysis.group.values()
        rows = DATA[rows_of(analysis.attribute.title(), int(strength), pack)]
        alone = shelf_life(rows.Pull, rows.Result, batch=rows.Lot, **SPEC[analysis.attribute])
        assert analysis.shelf_life == alone.shelf_life
        assert analysis.table.rows.tolist() == rows.index.tolist()
    assert found.shelf_life == min(analysis.shelf_life for analysis in found.analyses)
    assert (found.claim, found.limited_by) == (int(found.shelf_life), "crossing")
    assert found.limiting.label == "assay (20, Blister)"
    assert "nothing is pooled across" in " ".join(str(found).split())
    assert str(found).count("2025") == 1
    apart = run(pooling="separate").shelf_life
    assert apart < found.shelf_life and f"Separate lines give {apart:.4g} months" in str(found)
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()


def test_columns_of_attributes_and_a_mapping_give_the_same():
    wide = DATA.pivot(index=["Lot", "Strength", "Pack", "Pull"], columns="Test", values="Result")
    found = run(wide.reset_index(), y=None, attribute=None)
    assert found.shelf_life == pytest.approx(run().shelf_life)
    assert set(found.not_analysed) == {"Water", "Appearance"}
    spec = pd.DataFrame({"Attribute": ["Assay"], "Lower limit": [95], "upper_limit": [105.0]})
    assert run(DATA.to_dict("list"), spec).shelf_life == run().shelf_life


def test_an_unchanging_attribute_limits_nothing_but_a_short_one_limits_the_cap():
    spec = SPEC | {"Water": {"upper_limit": 0.5}}
    assert (run(spec=spec).shelf_life, run(spec=spec).claim) == (run().shelf_life, run().claim)
    short = run(DATA[(DATA.Test != "Water") | (DATA.Pull <= 6)], spec)
    assert (short.claim, short.limited_by, short.limiting.attribute) == (12, "cap", "Water")
    assert short.shelf_life == run().shelf_life
    assert str(run(spec={"Water": spec["Water"]})).count("at least 18 months") == 1


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data, rows: data[~rows], "no data"),
        (lambda data, rows: data[~rows | (data.Pull == 0)], "only at the time 0"),
        (lambda data, rows: data.assign(Result=data.Result.mask(rows, "pending")), "'pending'"),
    ],
)
def test_a_combination_that_cannot_be_analysed_stops_the_claim(spoil, cause):
    found = run(spoil(DATA, rows_of("Impurity", 10, "Bottle")))
    assert (found.status, found.claim, found.shelf_life) == ("incomplete", None, None)
    assert "IMPURITY (10, Bottle)" in str(found).split("\n\n")[0]
    (problem,) = [analysis.problem for analysis in found.analyses if not analysis.result]
    assert cause in problem and any(problem in warning for warning in found.warnings)
    assert json.dumps(found.to_dict(), allow_nan=False)


def test_an_attribute_that_fails_at_once_leaves_no_claim():
    found = run(spec=SPEC | {"Water": {"upper_limit": 0.1}})
    assert (found.status, found.shelf_life, found.claim) == ("broken-at-start", None, 0)


def test_the_specification_sets_options_and_may_be_restricted(tmp_path):
    (tmp_path / "spec.csv").write_text(
        "Attribute;Pack;Lower limit;Upper limit;Direction;Scale;Method;Unit;SOP\n"
        "Assay;;NLT 95,0 %;105;Decreasing;;pointwise;% LC;7\n"
        "Assay;bottle;90;110;;;;;\n"
        "Impurity;Blister;;≤0,5;;log;;;\n"
        "Appearance;;;;;;;;\n",
        encoding="utf-8",
    )
    found = run(spec=tmp_path / "spec.csv", proportion=0.9)
    results = {analysis.label: analysis.result for analysis in found.analyses}
    blister, bottle = results["Assay (10, Blister)"], results["Assay (10, Bottle)"]
    assert (blister.lower_limit, blister.direction, blister.method) == (95, "falling", "pointwise")
    assert (bottle.lower_limit, bottle.method, blister.proportion) == (90, "mean", 0.9)
    assert results["Impurity (20, Blister)"].log and found.limiting.unit == "% LC"
    assert {"Appearance", "Impurity (10, Bottle)"} <= set(found.not_analysed)
    assert "not used: 'sop'" in found.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"spec": SPEC | {"pH": {"upper_limit": 7}}}, "'pH', for which there are no data.*'Assay'"),
        ({"spec": {"Assay": {"lower_limit": 95, "Pack": "Tube"}}}, "Tube.*no data"),
        ({"spec": SPEC | {"Assay": {"lower_limit": 90}}}, "repeats 'Assay'"),
        ({"spec": {"Assay": {"lower_limit": "high"}}}, "'high' is not a number"),
        ({"spec": {"Assay": {"lower_limit": 95, "method": "best"}}}, "row 0 of the spec.*'best'"),
        ({"spec": {"Assay": {"minimum": 95}}}, "no lower_limit or upper_limit"),
        ({"spec": {"Appearance": {"upper_limit": 1}}}, "'Complies' is not a number"),
        ({"spec": {"Assay": (95, 105)}}, "or be like"),
        ({"confidence_level": 95}, "^confidence_level is 95"),
        ({"lower_limit": 95}, "belongs in the specification"),
        ({"attribute": None}, "the column that names each test"),
        ({"by": "Site"}, "no column named 'Site'"),
        ({"data": [1, 2]}, "give a DataFrame"),
        ({"data": DATA.assign(Pack=DATA.Pack.mask(DATA.index == 5))}, "row 5, column 'Pack'"),
    ],
)
def test_bad_requests_name_their_cause(options, message):
    with pytest.raises(ValueError, match=message):
        run(**options)


def test_a_forgotten_column_is_reported_once():
    notes = [note for note in run(by="Strength").warnings if "mix values" in note]
    assert len(notes) == 1 and "'Pack'" in notes[0]


def test_all_analyses_share_one_unit_of_time():
    labels = [
        f"{month * 30.4375} days" if test == "Impurity" and pack == "Bottle" else f"{month}M"
        for month, test, pack in zip(DATA.Pull, DATA.Test, DATA.Pack, strict=True)
    ]
    found = run(DATA.assign(Pull=labels), time_unit=None)
    assert found.time_unit == "months" and run(time_unit=None).claim is None
    expected = [analysis.shelf_life for analysis in run().analyses]
    assert [analysis.shelf_life for analysis in found.analyses] == pytest.approx(expected)


def test_a_cell_with_no_figure_takes_the_limit_of_its_own_attribute():
    data = DATA.copy()
    data.loc[[1, 73, 2], "Result"] = "ND", "<0.08", "<0.3"
    found = run(data, below_limit="limit")
    assert found.analyses[4].table.y[0] == 0.08


def test_the_command_is_the_library_and_spares_its_inputs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    DATA.to_excel("export.xlsx", index=False)
    pd.DataFrame(SPEC).T.to_csv("spec.html", index_label="attribute")
    command = ["study", "export.xlsx", *FLAGS, "--spec", "spec.html", "--time-unit", "months"]
    assert main([*command, "--json", "--plot", "limiting.png"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["result"] == run("export.xlsx", "spec.html").to_dict()
    assert document["result"]["shelf_life"] == run().shelf_life
    assert (document["command"], document["data"]["n"]) == ("study", 8 * 18)
    assert main([*command, "--report", "spec.html"]) == 2
    assert "replace the input" in capsys.readouterr().err
