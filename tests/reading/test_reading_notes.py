"""The reader says what the rows hold, in any language, and says nothing of a clean file."""

import numpy as np
import pytest
from sheets import read, workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MONTHS = [0, 3, 6, 9, 12, 18]
ASSAY = (100 - np.array(MONTHS) / 4 + np.random.default_rng(1).normal(0, 0.4, (3, 6))).round(1)
ROWS = [
    [lot, x, float(y)]
    for lot, ys in zip("ABC", ASSAY, strict=True)
    for x, y in zip(MONTHS, ys, strict=True)
]


def text(*more_rows, **columns):
    """The clean study, with more columns (each a function of the position) and more rows."""
    lines = [["lot", "month", "assay", *columns]]
    lines += [[*row, *(cell(i) for cell in columns.values())] for i, row in enumerate(ROWS)]
    return "".join(",".join(map(str, line)) + "\n" for line in lines) + "\n".join(more_rows)


def notes(content, **options):
    return read(content, **{"batch": "lot"} | options).warnings


def test_a_clean_file_gets_no_note():
    columns = {
        "sample": lambda i: f"S{i}",
        "unit": lambda i: "%",
        "water": lambda i: f"0.{i % 7 + 1}",
        "pull": lambda i: f"{MONTHS[i % 6]}M",
        "tested": lambda i: f"2024-01-{i // 2 + 10}",
        "empty": lambda i: "",
    }
    assert notes(text()) == notes(text(**columns)) == ()


def test_mixed_values_come_with_counts_and_the_way_to_pick_one():
    content = text(pack=lambda i: "blister" if i % 3 else "bottle")
    with pytest.warns(UserWarning, match="mix values of 'pack'"):
        (note,) = notes(content)
    assert "'blister' (12 rows), 'bottle' (6 rows)" in note and "where={'pack': 'blister'}" in note
    assert notes(content, where={"pack": "bottle"}) == ()


@pytest.mark.parametrize("stray", [[], ["A,0,99.9,2.25"]])
def test_many_levels_with_decimals_are_labels_if_they_recur_evenly(stray):
    levels = [0.25, 0.5, 1.5, 2.5, 7.5, 12.5]
    (note,) = notes(text(*stray, strength=lambda i: levels[i // 3]))
    assert "'strength': '0.25' (3 rows)" in note
    bell = [6.0, 6.1, 6.1, *[6.2] * 5, *[6.3] * 6, 6.4, 6.4, 6.4, 6.5]
    assert notes(text(ph=lambda i: bell[i])) == ()


def test_a_date_for_each_batch_only_restates_the_batch():
    content = text(made=lambda i: f"2022-0{i // 6 + 1}-15")
    assert notes(content) == () and "'made'" in " ".join(notes(content, batch=None))
    assert "'made'" in notes(text(made=lambda i: f"2022-0{i % 2 + 1}-15"))[0]


@pytest.mark.parametrize(
    ("heading", "units", "named"),
    [("Time (weeks)", "", "weeks"), ("t [d]", "", "days"), ("Time", ",wk,%\n", "weeks")],
)
def test_plain_times_whose_heading_names_another_unit(heading, units, named):
    content = text().replace("month,assay\n", f"{heading},assay\n{units}")
    assert f"If they are {named}" in notes(content, x=heading, time_unit="months")[-1]
    for unit in named, None:
        assert "If they are" not in " ".join(notes(content, x=heading, time_unit=unit))


def test_a_unit_of_time_in_a_number_format_is_read_as_shown():
    book = workbook(data=[["lot", "month", "assay"], *ROWS])
    for cell in book["data"]["B"]:
        cell.number_format = '0" weeks"'
    assert read(book).x_unit == "weeks" and read(book, time_unit="days").x[1] == 21


def test_a_footnote_mark_on_a_time_is_named():
    with pytest.raises(ValueError, match=r"row 4.*'M\*' where the others have a unit"):
        read("month,assay\n0M,100\n3M,99\n6M*,98.5\n")


def test_columns_that_change_together_share_a_note_and_many_are_cut_short():
    (note,) = notes(text(test=lambda i: "ab"[i % 2], unit=lambda i: "uv"[i % 2]))
    assert "'test'" in note and "'unit' ('u', 'v')" in note
    said = notes(text(**{f"c{k}": lambda i, k=k: int(i > k) for k in range(9)}))
    assert len(said) == 5 and all(f"'c{k}'" in " ".join(said) for k in range(9))


@pytest.mark.parametrize("label", ["Mean", "SD", "Mittelwert", "平均", "B Total", "Max"])
def test_a_summary_row_is_exposed_wherever_its_label_stands(label):
    assert f"{label!r} (row 20)" in notes(text(f"{label},18,97"), batch=None)[0]
    assert f"{label!r} (row 20)" in notes(text(f"{label},18,97"))[0]
    assert f"{label!r} (row 20)" in notes(text(f"C,18,97,{label}", rep=lambda i: 1))[0]
    assert f"row 20 ({label!r})" in notes(text(f"C,18,97,{label}", remark=lambda i: ""))[0]


@pytest.mark.parametrize("cell", ["0.04%", "<0.05", "ND", "0.04"])
def test_results_under_a_heading_that_is_no_time_are_named(cell):
    content = f"lot,store,Anfang,3,6\nA,25C,{cell},0.1%,0.2%\n"
    (note,) = notes(content, times_in_header=True)
    assert note.startswith("The numbers under 'Anfang' were not read")


def test_a_spilt_decimal_comma_and_a_short_row_are_given_by_row():
    spilt = text("C,24,94,5").replace("assay", "assay,note")
    assert "only in row 20 ('5'). A decimal comma" in notes(spilt)[0]
    assert "fewer cells in row 20" in notes(text("C,24,87.1", dissolution=lambda i: 80 + i))[0]


def test_rows_that_are_all_repeated():
    lines = text().splitlines()[1:]
    assert notes(text(*lines))[0].startswith("Every row is repeated")
    assert notes(text(*lines[:6]))[0].startswith("Every row of 'A' is repeated")
    assert notes(text(*lines[:2])) == ()


def test_hidden_rows_are_used_and_named():
    book = workbook(data=[["lot", "month", "assay"], *ROWS])
    book["data"].row_dimensions[7].hidden = True
    table = read(book, batch="lot")
    assert len(table.x) == 18 and "row 7 hidden" in table.warnings[0]


def test_rows_with_a_blank_in_where_are_left_out_and_named():
    content = text("D,0,99,", "D,3,98,", storage=lambda i: "25C")
    table = read(content, batch="lot", where={"storage": "25C"})
    assert len(table.x) == 18
    assert "left out rows 20, 21, in which 'storage' is blank" in table.warnings[0]


def test_merged_cells_that_leave_only_first_rows_are_refused_with_the_cause():
    with pytest.raises(ValueError, match="too few rows.*'storage' is blank.*merged"):
        read(text(storage=lambda i: "" if i % 6 else "25C"), where={"storage": "25C"})


def test_a_selection_that_has_lost_time_zero():
    where = {"storage": "25C"}
    (note,) = notes(text(storage=lambda i: "25C" if i % 6 else "5C"), where=where)
    assert "no time 0, though the file has" in note
    dated = "storage,month,assay\n5C,2024-01-01,99\n25C,2024-04-01,98\n25C,2024-07-01,97\n"
    assert "lost time 0" in notes(dated, batch=None, where=where)[0]


def test_text_that_was_not_unicode_names_its_encoding():
    (note,) = notes(text().replace("A,", "Серия А,").encode("cp1251"))
    assert "Windows-1252" in note and "encoding" in note
