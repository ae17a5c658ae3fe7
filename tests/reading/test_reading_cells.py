"""What people write in cells, and the layouts that they keep, give the numbers that they mean."""

import datetime
import warnings

import pytest
from sheets import read, saved, workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PLAIN = "lot,month,assay\nA,0,100.2\nA,3,99.5\nA,6,98.7\n"
ROWS = [["lot", "month", "assay"], ["A", 0, 100.2], ["A", 3, 99.5], ["A", 6, 98.7]]


def times(*cells, heading="pull", **options):
    rows = "".join(f"{cell};{99 - i}\n" for i, cell in enumerate(cells))
    return read(f"{heading};assay\n{rows}", x=heading, **options)


def results(*cells, **options):
    return read("month;assay\n" + "".join(f"{i};{c}\n" for i, c in enumerate(cells)), **options)


@pytest.mark.parametrize("mark", ["NA", "N/A", "n/a", ".", "-", "–", "NaN", " na "])
def test_a_mark_for_no_value_is_an_empty_cell(mark):
    table = read(PLAIN.replace("A,3", f"A,1,{mark}\nA,{mark},5\nA,3"))
    assert (table.y.tolist(), table.skipped_rows) == ([100.2, 99.5, 98.7], (3, 4))


@pytest.mark.parametrize("batch", [None, "lot"])
@pytest.mark.parametrize(
    ("top", "foot", "skipped"),
    [
        (",(months),(%)\n", "", (2,)),
        ("-,-,mg\n", "", (2,)),
        ("", "\nAnalyst: J. Smith, QC lab, 2024\n", (6,)),
        ("", "Checked, QA, Basel, 12, 2024\nPage 1\n", (5, 6)),
        ("", "Signed,2024-03-01,JS\n", (5,)),
        ("", "\nPage,1,of 2\n", (6,)),
        ("id,t,y\n", ",Mittelwert,99.5\n", (2, 6)),
    ],
)
def test_units_and_sign_offs_are_left_out_and_reported(top, foot, skipped, batch):
    table = read(PLAIN.replace("assay\n", f"assay\n{top}") + foot, batch=batch)
    assert (table.y.tolist(), table.skipped_rows) == ([100.2, 99.5, 98.7], skipped)
    assert any("Left out" in note and str(skipped[0]) in note for note in table.warnings)


@pytest.mark.parametrize("row", ["A,9,about 98", "A,final,98", "\nA,9,98..1", "B,=B4+3,98"])
def test_a_flawed_last_result_is_not_taken_for_a_sign_off(row):
    with pytest.raises(ValueError, match="row [56], column"):
        read(f"{PLAIN}{row}\n", batch="lot")


@pytest.mark.parametrize(
    ("cells", "options", "expected", "unit"),
    [
        (["Initial", "3M", "6 m", "12 months"], {}, [0, 3, 6, 12], "months"),
        (["T0", "T06", "T=12"], {}, [0, 6, 12], None),
        (["0", "Month 3", "M6", "9-month", "T12M"], {}, [0, 3, 6, 9, 12], "months"),
        (["initial", "2 wk", "1M", "1,5M", "1 yr"], {}, [0, 14 / 30.4375, 1, 1.5, 12], "months"),
        (["Initial", "6M", "12M"], {"time_unit": "years"}, [0, 0.5, 1], "years"),
        (["12 h", "Day 1", "Day 7"], {}, [0.5, 1, 7], "days"),
        (["0", "2 wk", "3"], {"heading": "Time (months)"}, [0, 14 / 30.4375, 3], "months"),
        (["0", "3", "6"], {"time_unit": "years"}, [0, 3, 6], None),
        (["5 °C", "25 °C"], {}, [5, 25], "°C"),
    ],
)
def test_labels_of_time_become_numbers_in_one_unit(cells, options, expected, unit):
    table = times(*cells, **options)
    assert (table.x.tolist(), table.x_unit) == (pytest.approx(expected), unit)
    assert unit is None or f"x in {unit}" in str(table)


def test_a_time_without_a_unit_among_labels_is_reported():
    assert "'T06' in row 4, were read as months" in times("Initial", "3M", "T06").warnings[0]


@pytest.mark.parametrize(
    "cells",
    [
        ["2024-01-02", "2024-02-01", "2024-03-15"],
        ["02/01/2024", "01/02/2024", "15/03/2024"],
        ["1/2/24", "2/1/24", "3/15/24"],
        ["02.01.2024", "01.02.2024", "15.03.2024"],
        ["2-Jan-24", "01FEB2024", "March 15, 2024"],
        ["2024/01/02 08:00", "2024-02-01T08:00:00Z", "2024.03.15 8:00 AM"],
    ],
)
def test_dates_become_days(cells):
    table = times(*cells)
    assert (table.x.tolist(), table.x_unit) == ([0, 30, 73], "days")
    assert times(*cells, time_unit="weeks").x.tolist() == pytest.approx([0, 30 / 7, 73 / 7])


def test_day_and_month_either_way_round_need_the_order():
    cells = "01/02/2024", "01/03/2024"
    with pytest.raises(ValueError, match="row 2.*02 January 2024 or 01 February.*date_order"):
        times(*cells)
    assert times(*cells, date_order="dmy").x.tolist() == [0, 29]
    assert times(*cells, date_order="mdy").x.tolist() == [0, 1]
    assert times("24-01-02", "25-01-02", date_order="ymd").x.tolist() == [0, 366]


@pytest.mark.parametrize(
    "cells",
    [
        ["13/01/2024", "01/14/2024"],
        ["2024-01-02", "2024-02-30"],
        ["24-01-02", "25-01-02"],
        ["2024-01-02", "2024-02-02", "3", "2024-04-02"],
        ["Jan-24", "Apr-24"],
    ],
)
def test_dates_that_disagree_are_refused(cells):
    with pytest.raises(ValueError, match=r"row \d, column 'pull'.*date"):
        times(*cells)


def test_dates_count_from_each_batchs_first_or_from_the_start():
    day = datetime.date
    book = workbook(
        data=[
            ["lot", "made", "month", "assay"],
            ["A", day(2023, 12, 22), day(2024, 1, 1), None],
            ["A", day(2023, 12, 22), day(2024, 1, 31), 99],
            ["B", day(2024, 3, 1), day(2024, 3, 21), 98],
            ["B", day(2024, 3, 1), day(2024, 3, 11), 99],
        ]
    )
    assert read(book, batch="lot").x.tolist() == [30, 10, 0]
    assert read(book, batch="lot", start="Made").x.tolist() == [40, 20, 10]
    for start in ("2024-01-01", day(2024, 1, 1)):
        assert read(book, batch="lot", start=start).x.tolist() == [30, 80, 70]
    with pytest.raises(ValueError, match="start is 'begun'.*'made'"):
        read(book, start="begun")
    with pytest.raises(ValueError, match="start is for dates"):
        read(PLAIN, start="2024-01-01")


def test_one_unit_on_every_value_is_read_and_two_are_refused():
    table = results("98,1 mg/5 mL", "97,2mg/5 ml", "0")
    assert (table.y.tolist(), table.y_unit) == ([98.1, 97.2, 0], "mg/5 mL")
    with pytest.raises(ValueError, match="row 3.*'0.097 g' has another unit than '98.1 mg'"):
        results("98.1 mg", "0.097 g")
    with pytest.raises(ValueError, match="'97 MU' has another unit than '98 mU'"):
        results("98 mU", "97 MU")
    assert results("98 mg", "97 MG", "96 Mg").y_unit == "mg"


@pytest.mark.parametrize(
    ("content", "options", "expected", "note"),
    [
        ("month;assay;pH\n0;10.020;6,8\n3;9.960;6,8\n", {}, [10020, 9960], "'6,8' in column 'pH'"),
        ("month\tassay\tpH\n0\t10,020\t6,8\n", {}, [10.02], None),
        ("month\tassay\n0\t100\n3\t99.611\n", {}, [100, 99.611], "custom"),
        ("month;assay\n0;1.250\n3;1.190\n", {}, [1.25, 1.19], "decimal=','"),
        ("month;assay\n0;1.250\n3;950\n", {"decimal": ","}, [1250, 950], None),
        ("month\tassay\n0\t1,234\n", {"decimal": ","}, [1.234], None),
        ("month\tassay\n0\t1,234\n", {"decimal": "."}, [1234], None),
        ("month;assay;method\n0;99,611;2.1\n", {}, [99.611], "custom"),
        ("month\tassay\tmethod\n0,5\t99,611\t2.1\n", {}, [99.611], None),
        ("month,assay\n0,99.611\n", {}, [99.611], None),
        ('month,assay,vial\n0,99.611,"3,4"\n3,99.125,5\n', {}, [99.611, 99.125], "custom"),
        ("month;assay;vial\n0;99.611;3,4\n3;99.125;5\n", {}, [99.611, 99.125], "custom"),
        ('month,assay,pH\n0,10.020,"6,8"\n3,9.960,"6,9"\n', {}, [10020, 9960], "thousands"),
        ("lot;month;assay\n1.1;0;99,611\n", {"batch": "lot"}, [99.611], "custom"),
    ],
)
def test_the_decimal_mark_is_the_whole_files(content, options, expected, note):
    table = read(content, **options)
    assert table.y.tolist() == expected
    assert note in table.warnings[0] if note else not table.warnings


def test_a_cell_against_the_given_decimal_mark_is_refused():
    with pytest.raises(ValueError, match="row 2.*not a number with a decimal comma"):
        results("99.5", decimal=",")


@pytest.mark.parametrize(
    ("encoding", "name"), [("gbk", "含量"), ("cp1251", "Содержание"), ("shift_jis", "含量")]
)
def test_another_code_page_is_suggested_and_read(encoding, name):
    content = PLAIN.replace("assay", name).encode(encoding)
    with pytest.raises(ValueError, match="code page with encoding"):
        read(content, y=name)
    table = read(content, y=name, encoding=encoding)
    assert (table.y.tolist(), table.warnings) == ([100.2, 99.5, 98.7], ())


@pytest.mark.parametrize("encoding", ["klingon", "ascii", "hex"])
def test_a_wrong_encoding_is_named(encoding):
    with pytest.raises(ValueError, match=f"encoding is '{encoding}'"):
        read(PLAIN.replace("A", "é"), encoding=encoding)


def test_each_column_of_a_lot_begins_at_its_own_first_date():
    content = "on,a,b\n2024-01-01,100,\n2024-01-11,99,NA\n2024-01-31,98,97\n"
    table = read(content, x="on", y=["a", "b"])
    assert (table.x.tolist(), table.batch) == ([0, 10, 30, 0], ("a", "a", "a", "b"))
    assert "each batch's first date" in table.warnings[0]
    assert "begin on different dates" in table.warnings[1]
    turned = "lot,2024-01-01,2024-01-11,2024-01-31\na,100,99,98\nb,,NA,97\n"
    assert read(turned, times_in_header=True, batch="lot").x.tolist() == [0, 10, 30, 0]


def test_dates_that_may_begin_with_a_short_year_say_so():
    cells = "22/01/15", "22/01/25", "22/02/04"
    assert "If the year is first, give date_order='ymd'" in times(*cells).warnings[0]
    assert times(*cells, date_order="ymd").x.tolist() == [0, 10, 20]
    for cells in ("22/01/2015", "23/01/2015"), ("2022/01/15", "2022/01/16"), ("22/01/98",):
        assert "year is first" not in times(*cells).warnings[0]


def test_several_columns_of_results_are_batches_or_replicates():
    content = "lot,month,a,b\nK,0,100,101\nK,3,99,\n"
    table = read(content, y=["a", "B"])
    assert (table.x.tolist(), table.y.tolist()) == ([0, 0, 3], [100, 101, 99])
    assert (table.batch, table.rows.tolist()) == (("a", "b", "a"), [2, 2, 3])
    assert "left out, in row 3" in table.warnings[0]
    assert read(content, y=["a", "b"], batch="lot").batch == ("K", "K", "K")
    with pytest.raises(ValueError, match="row 3, column 'b'"):
        read(content.replace("99,", "99,x"), y=["a", "b"])
    with pytest.raises(ValueError, match="'a' is named twice"):
        read(content, y=["a", "A"])


def test_times_in_the_header():
    content = "Study 7\nlot,pack,Initial,3M,6M,Final\nA,x,100,99,98,97\nB,x,101,-,99,98\n"
    table = read(content, times_in_header=True, batch="lot")
    assert (table.x.tolist(), table.y.tolist()) == ([0, 3, 6, 0, 6], [100, 99, 98, 101, 99])
    assert (table.batch, table.x_unit) == (tuple("AAABB"), "months")
    assert "'Final' were not read" in table.warnings[0]
    dated = "lot,2024-01-01,2024-01-11,2024-01-31\nA,100,99,98\nB,,101,99\n"
    assert read(dated, times_in_header=True, batch="lot").x.tolist() == [0, 10, 30, 0, 20]
    with pytest.raises(ValueError, match="leave out x and y"):
        read(content, times_in_header=True, x="lot")


def test_several_columns_of_batches_are_combined():
    table = read("lot,pack,month,assay\nA,x,0,99\nA,y,0,98\n", batch=["lot", "pack"])
    assert table.batch == ("A / x", "A / y")


@pytest.mark.parametrize(
    ("treatment", "expected"),
    [
        ("zero", [0, 0, 0, 0, 0.2]),
        ("half", [0.025, 0.025, 0.025, 0.05, 0.2]),
        ("limit", [0.05, 0.05, 0.05, 0.1, 0.2]),
        ("drop", [0.2]),
    ],
)
@pytest.mark.parametrize("word", ["ND", "n.d.", "<LOQ", "< LOD", "BQL", "Not detected"])
def test_results_below_a_limit_are_treated_as_told(treatment, expected, word):
    table = results("<0,05", word, "≤ 0,05 %", "<LOQ (0,1)", "0,2", below_limit=treatment)
    assert table.y.tolist() == expected
    assert len(table.x) == len(table.rows) == len(expected) and table.skipped == 0
    assert repr(word) in table.warnings[0] and "rows 2, 3, 4, 5" in table.warnings[0]


def test_a_limit_is_borrowed_only_where_the_column_states_one():
    content = "test,month,assay\na,0,ND\na,3,0.1\nb,0,<0.05\n"
    options = {"where": {"test": "a"}, "below_limit": "limit"}
    assert read(content, **options).y.tolist() == [0.05, 0.1]
    for unclear in (content + "c,0,<2\n", content.replace("<", "")):
        with pytest.raises(ValueError, match="row 2.*'ND' states no limit"):
            read(unclear, **options)


@pytest.mark.parametrize(
    ("value", "style", "expected"),
    [
        (100.1, "0.0;0.0%", 100.1),
        (-0.5, "0.0;0.0%", -50),
        (0.985, "[<2]0.0%;0.0", 98.5),
        (98.5, "[<2]0.0%;0.0", 98.5),
        (0.02, '[<0.05]"<0.05";0.00', 0.025),
        (0.07, '[<0.05]"<0.05";0.00', 0.07),
        (0.012, r"[<0.05]\<0.0\5;0.00", 0.025),
        (0.012, '[<0.05]"<"0.05;0.00', 0.025),
        (0.12, '[<0.15]"<"0.15;0.00', 0.075),
        (0.04, '[<0.1]"<"0.10;0.00', 0.05),
        (0.04, '[<0.05]"<"0.050;0.000', 0.025),
        (0.04, '[Red][<=0.04]"<"0.00;General', 0.02),
        (0, '_(* #,##0.00_);_(* (#,##0.00);_(* "-"??_);_(@_)', 0),
        (98.123, '0.0" %;"', 98.123),
        (1234.5, "0.00E+00", 1234.5),
        (1.5, "# ?/?", 1.5),
        (1.234, "@", 1.234),
    ],
)
def test_only_the_section_of_a_format_that_applies_counts(value, style, expected):
    book = workbook(data=[["month", "assay"], [0, value]])
    book["data"]["B2"].number_format = style
    assert read(book, below_limit="half").y.tolist() == [expected]


def test_words_in_a_format_stand_for_one_number_and_only_remark_on_a_range():
    rows = [[0, 99.0], [6, 94.9], [12, 92.1]]
    book = workbook(data=[["month", "assay"], *rows])
    for month, assay in book["data"]["A2:B4"]:
        month.number_format = '[=0]"Initial";[=12]"1 Year";0" Months"'
        assay.number_format = '[<95]"OOS";0.0'
    table = read(book, time_unit="months")
    assert [*map(list, zip(table.x, table.y, strict=True))] == rows


def test_labels_are_read_as_shown_but_never_rounded():
    lots = [(1.1, "0.0"), (1.1, "0.00"), (7, '"L"000'), (1.14, "0.0")]
    book = workbook(data=[ROWS[0], *([lot, 0, 90 + i] for i, (lot, _) in enumerate(lots))])
    for row, (_, style) in enumerate(lots, 2):
        book["data"].cell(row, 1).number_format = style
    assert read(book, batch="lot").batch == ("1.1", "1.10", "L007", "1.14")
    for label, y in ("1.1", 90), ("1.10", 91), ("l007", 92), ("7", 92), (7, 92):
        assert read(book, where={"lot": label}).y.tolist() == [y]


def test_a_visible_sheet_comes_first():
    book = workbook(old=ROWS[:2], data=ROWS)
    book["old"].sheet_state = "hidden"
    assert (len(read(book).x), len(read(book, sheet="old").x)) == (3, 1)


@pytest.mark.parametrize("name", ["assay\n(%)", "assay_x000D_\n(%)"])
def test_a_line_break_in_a_name_is_a_space(name):
    assert len(read(workbook(data=[["lot", "month", name], *ROWS[1:]]), y="Assay (%)").x) == 3
    assert len(read(PLAIN.replace("assay", '"assay\r\n(%)"'), y="Assay (%)").x) == 3


def test_a_formula_stored_as_zero_is_refused_only_if_the_workbook_awaits_calculation():
    book = workbook(data=[*ROWS, ["A", 9, "=C4-C4"]])
    zero = "</f><v />", "</f><v>0</v>"
    with pytest.raises(ValueError, match="row 5.*formula.*recalculate"):
        read(saved(book, zero))
    assert read(saved(book, zero, (' fullCalcOnLoad="1"', ""))).y[-1] == 0
    assert read(saved(book, ("</f><v />", "</f><v>98</v>"))).y[-1] == 98


def test_strict_open_xml_is_named():
    usual = "schemas.openxmlformats.org/spreadsheetml/2006/main"
    with pytest.raises(ValueError, match="Strict Open XML.*save it as"):
        read(saved(workbook(data=ROWS), (usual, "purl.oclc.org/ooxml/spreadsheetml/main")))


def test_a_workbooks_extensions_raise_no_warning():
    extension = '<extLst><ext uri="{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}"/></extLst></worksheet>'
    with warnings.catch_warnings(action="error"):
        assert len(read(saved(workbook(data=ROWS), ("</worksheet>", extension))).x) == 3
