"""The page "Analyse your file", in Chromium."""

import base64
import re
import shlex
from pathlib import Path

import pytest
import sheets
from live_book import PATIENCE, Recording, opened, saved
from playwright.sync_api import expect

from booktools.live import form
from percband_lib._app.cli import main

pytestmark = pytest.mark.live

FILES = Path(__file__).parents[1] / "page-files"
NUMBER = re.compile(r"\d+(?:\.\d+)?")


@pytest.fixture(scope="module")
def running(browser, bases):
    with opened(browser, bases["server"], "analyse.html") as page:
        yield page


@pytest.fixture
def page(running):
    """The page after an example. Its Python goes on, since to start one takes long."""
    ask(running, "shelf-life")
    running.get_by_role("button", name="Use an example").click()
    expect(running.locator("#status")).to_contain_text("assay.csv: ", timeout=PATIENCE)
    return running


def ask(page, command):
    page.locator(f"[name=command][value={command}]").check()


def analyse(page):
    page.get_by_role("button", name="Analyse", exact=True).click()
    expect(page.locator("#stop")).to_be_disabled(timeout=PATIENCE)


def follow(page, remedy):
    page.get_by_role("button", name=remedy).first.click()
    expect(page.locator("#stop")).to_be_disabled(timeout=PATIENCE)


def give(page, name, content, picker="#file"):
    page.locator(picker).set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
    expect(page.locator("#status" if picker == "#file" else "#spec-name")).to_contain_text(
        name, timeout=PATIENCE
    )
    expect(page.locator("#stop")).to_be_disabled(timeout=PATIENCE)


def choose(page, **values):
    for flag, value in values.items():
        control = page.locator(f"#{flag.replace('_', '-')}")
        control.evaluate("control => control.closest('details')?.setAttribute('open', '')")
        if control.evaluate("control => control.matches('select')"):
            control.select_option(value)
        else:
            control.fill(value)


def command_line(page):
    expect(page.locator("form .fault")).to_have_count(0)
    return page.locator("#command pre").first.inner_text()


def study(header="lot,month,assay", labels="AB"):
    rows = [
        f"{label},{t},{100 - t * (i + 1) / 8 + t % 2 / 10}"
        for i, label in enumerate(labels)
        for t in (0, 3, 6, 9, 12)
    ]
    return "\n".join([header, *rows]).encode()


def test_every_option_of_every_command_has_a_field(page):
    for command in form.COMMANDS:
        ask(page, command)
        flags = {flag for own, flag, _ in form.options() if own == command}
        fields = page.locator(".field[data-flag]:not([hidden])")
        shown = set(fields.evaluate_all("fields => fields.map((field) => field.dataset.flag)"))
        assert flags - shown == {"help", "json", "plot", "report", "sheet"} | (
            {"y-unit"} if command == "study" else set()  # Each attribute has its own.
        )
        assert shown - flags <= {"file", "header", "long-term", "run"}


@pytest.mark.parametrize("command", form.COMMANDS)
def test_each_example_gives_what_its_command_line_gives(
    page, command, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    ask(page, command)
    page.get_by_role("button", name="Use an example").click()
    name = page.evaluate("command => liveOptions.examples[command].name", command)
    expect(page.locator("#status")).to_contain_text(f"{name}: ", timeout=PATIENCE)
    page.asked.clear()
    analyse(page)
    words = shlex.split(command_line(page))
    Path(name).write_bytes(saved(page, "Save the example"))
    if command == "study":
        Path("specification.xlsx").write_bytes(saved(page, "Save specification.xlsx"))
    assert words[:2] == ["percband", command] and main(words[1:]) == 0
    summary = " ".join(page.locator("#answer .answer, #summary").all_inner_texts())
    assert sorted(NUMBER.findall(summary)) == sorted(NUMBER.findall(capsys.readouterr().out))
    assert not re.search(r"--[a-z]", summary)
    assert saved(page, "Save report.html").lower().startswith(b"<!doctype html>")
    assert page.locator("#figure").evaluate("image => image.naturalWidth") > 500
    assert not [url for url in page.asked if not url.startswith(("data:", "blob:"))]

    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.set_viewport_size({"width": 1280, "height": 800})
    assert page.locator("#summary .scrolls").evaluate_all(
        "tables => tables.every((table) => table.scrollWidth <= table.clientWidth)"
    )


def test_a_second_file_gets_a_fresh_form_and_the_first_is_not_lost(page):
    give(page, "first.csv", study())
    choose(page, x="month", y="assay", batch="lot", lower_limit="95", decimal=".", title="First")
    page.get_by_label("B (5)").uncheck()
    expect(page.locator("summary", has_text="More options")).to_contain_text("report: First")
    analyse(page)
    first = command_line(page)
    assert "--where lot=A" in first and "--title First" in first

    give(page, "second.csv", study())
    expect(page.locator("#result")).to_be_hidden()
    choose(page, x="month", y="assay", lower_limit="95")
    analyse(page)
    assert command_line(page).startswith(
        "percband shelf-life second.csv --x month --y assay --lower-limit 95 --plot"
    )
    page.get_by_role("button", name="Use the choices made for first.csv").click()
    expect(page.locator("#stale")).to_be_visible()
    analyse(page)
    second = command_line(page)
    assert second == first.replace("first.csv", "second.csv")

    page.get_by_role("button", name="Use an example").click()
    expect(page.locator("#title")).to_have_value("")
    page.get_by_role("button", name="Go back to second.csv").click()
    expect(page.locator("#title")).to_have_value("First")
    assert command_line(page) == second and page.locator("#stale").is_hidden()


def test_the_choices_outlive_a_file_that_cannot_be_read(page):
    lot, name = "<img src=x onerror=alert(1)>", "<b>含量</b>"
    good = study(f"lot,month,{name}", [lot])
    give(page, "-my study.csv", good.replace(b",100.0", b",oops", 1))
    choose(page, x="month", y=name, batch="lot", lower_limit="95")
    analyse(page)
    expect(page.locator(".field:has(#y) .fault")).to_contain_text("'oops'")
    give(page, "other.csv", good)  # That file was read, so its choices are its own.
    expect(page.locator("#lower-limit")).to_have_value("")
    give(page, "broken.xlsx", b"PK\x03\x04 not a workbook")
    expect(page.locator("#drop .fault")).to_have_text(re.compile("not an xlsx workbook; save it"))
    choose(page, lower_limit="95")
    give(page, "-my study.csv", good)
    expect(page.locator("#earlier")).to_contain_text("were kept, since broken.xlsx")
    choose(page, x="month", y=name, batch="lot")

    choose(page, confidence_level="95")
    analyse(page)
    fault = page.locator(".field:has(#confidence-level) .fault")
    expect(fault).to_contain_text(re.compile("“Confidence level”.*0.95"))
    choose(page, confidence_level="")
    analyse(page)
    expect(page.locator("#summary")).to_contain_text(lot)
    assert not page.locator("#rows img, #rows b, #filters img, #summary :is(img, b)").count()
    figure = base64.b64decode(page.locator("#figure").get_attribute("src").partition(",")[2])
    assert re.search("<text[^>]*>[^<]*含量", figure.decode())  # So the browser draws it.


def test_the_form_asks_for_the_long_term_condition(page):
    give(page, "both.csv", study("chamber,month,assay", ["25C/60%RH", "40C/75%RH"]))
    choose(page, x="month", y="assay", lower_limit="95")
    analyse(page)
    expect(page.locator(".field:has(#long-term) .fault")).to_contain_text("value of chamber")
    choose(page, long_term_2="25C/60%RH")
    analyse(page)
    assert "--where chamber=25C/60%RH" in command_line(page)


def test_accelerated_rows_are_named_beside_the_long_term_ones(page):
    ask(page, "study")
    give(page, "both.csv", study("chamber,month,assay", ["25C", "30C", "40C"]))
    choose(page, x="month", long_term_2="25C", time_unit="months")
    choose(page, accelerated="chamber", accelerated_2="40C")
    page.get_by_label("Lower limit of assay").fill("98")
    page.get_by_label("assay is an assay").select_option("yes")
    analyse(page)
    assert "--accelerated chamber=40C --where chamber=25C" in command_line(page)
    expect(page.locator("#summary")).to_contain_text("significant change", ignore_case=True)


@pytest.mark.parametrize(
    "choices, words",
    [
        ({}, "--y life --quantile 0.1 --plot"),
        ({"group": "site"}, "--group site"),
        ({"distribution": "none", "side": "lower"}, "--side lower --distribution none"),
        ({"quantile": "", "proportion_below": "700"}, "--y life --proportion-below 700"),
        (
            {"count": "load", "distribution": "lognormal", "interval_start": "passed"},
            "--count load --quantile 0.1 --distribution lognormal --interval-start passed",
        ),
        (
            {"x": "load", "domain": "1", "domain_2": "4", "distribution": "weibull"}
            | {"right_censored": "end", "right_censored_2": "ran out"},
            "--distribution weibull --right-censored 'end=ran out'",
        ),
    ],
)
def test_one_sample_groups_and_run_outs(page, choices, words):
    ask(page, "band")
    lives = [
        (1 + i % 4, "NS"[i // 12], min(900 - 150 * (i % 4) + 97 * i % 200, 990)) for i in range(24)
    ]
    rows = [
        f"{x},{site},{y},{y - 50},{'ran out' if y == 990 else 'failed'}" for x, site, y in lives
    ]
    give(page, "lives.csv", "\n".join(["load,site,life,passed,end", *rows]).encode())
    choose(page, **{"y": "life", "quantile": "0.1"} | choices)
    analyse(page)
    assert words in command_line(page)
    assert not re.search(r"--[a-z]", page.locator("#summary").inner_text())


def test_a_specification_typed_chosen_or_dropped(page):
    ask(page, "study")
    names = [f"Test {i}" for i in range(60)]
    lines = [line.split(",") for line in study("test,month,result", names).decode().splitlines()]
    give(page, "specification.xlsx", sheets.saved(sheets.workbook(data=lines)))
    choose(page, x="month", y="result", attribute="test")
    expect(page.locator("#limits input[type=text]")).to_have_count(180)
    analyse(page)
    fault = page.locator("#specification .fault")
    expect(fault).to_contain_text("Type a limit")
    page.get_by_label("Lower limit of Test 0", exact=True).fill("95")
    for wrong in "high", "90":
        page.get_by_label("Lower limit of Test 59").fill("95")
        page.get_by_label("Upper limit of Test 59").fill(wrong)
        analyse(page)
        expect(fault).to_contain_text("the limits of 'Test 59'")
        assert not re.search(r"xlsx|row \d|--|_limit", fault.inner_text())
    page.get_by_label("Upper limit of Test 59").fill("")
    analyse(page)
    assert "--spec new-specification.xlsx" in command_line(page)

    page.locator("#specification legend").evaluate("""legend => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["attribute,lower_limit\\nTest 1,95"], "spec.csv"));
        legend.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }""")
    expect(page.locator("#limits")).to_be_hidden()
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a specification file").click()
    chooser.value.set_files([])  # as Cancel does
    analyse(page)
    assert "--spec=spec.csv" in command_line(page)
    page.get_by_role("button", name="Remove it").click()
    expect(page.get_by_label("Lower limit of Test 59")).to_have_value("95")
    expect(page.locator("#stale")).to_be_visible()


def test_the_form_and_the_result_never_disagree_in_silence(page):
    rows = [[f"P{i}", t, 100 - t / 4 + t % 2 / 10] for i in range(13) for t in range(0, 15, 3)]
    book = sheets.workbook(cover=[["Study 7"]], data=[["product", "month", "assay"], *rows])
    give(page, "study.xlsx", sheets.saved(book))
    expect(page.locator("#sheet")).to_have_value("data")
    choose(page, x="month", y="assay", lower_limit="95", domain="0")
    analyse(page)
    expect(page.locator(".field:has(#domain) .fault")).to_contain_text("both ends")
    choose(page, domain="")

    # A change that comes while the command runs makes its result stale at once.
    page.evaluate("""() => {
        document.querySelector("form").requestSubmit();
        document.querySelector("#title").dispatchEvent(new Event("input", { bubbles: true }));
    }""")
    expect(page.locator("#summary")).to_contain_text("“Rows to use” (product is", timeout=PATIENCE)
    expect(page.locator("#stale")).to_be_visible()
    follow(page, "Set “Rows to use”: product is P0")
    expect(page.locator("#where-2")).to_have_value("P0")
    assert "--where product=P0" in command_line(page)
    expect(page.locator("#stale")).to_be_hidden()


def test_a_column_for_each_lot_from_disk_and_after_back_and_reload(browser, bases):
    content = (Path(__file__).parents[1] / "files" / "wide-by-lot.csv").read_bytes()
    with opened(browser, bases["disk"], "analyse.html") as page:
        give(page, "lots.csv", content)
        choose(page, x="month", y="K1", lower_limit="95")
        for lot in 2, 3:
            page.get_by_role("button", name="Add a column to Result").click()
            choose(page, **{f"y_{lot}": f"K{lot}"})
        assert "by K" not in page.locator("#filters").inner_text()
        analyse(page)
        page.get_by_role("link", name="percband command").click()
        page.go_back()
        expect(page.locator("#answer")).to_contain_text("19.18")
        expect(page.locator("#status")).to_have_text("lots.csv: 6 rows")
        expect(page.locator("#y-3")).to_have_value("K3")
        give(page, "second.csv", study())
        choose(page, x="month", lower_limit="93")
        page.reload()
        expect(page.locator("#status")).to_have_text("second.csv: 10 rows")
        expect(page.locator("#lower-limit")).to_have_value("93")
        expect(page.locator("#result")).to_be_hidden()


def test_another_header_row_and_a_second_file_in_one_drop(page):
    page.locator("#drop").evaluate("""zone => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["a,b,c\\nlot,0,3\\nA,9,8\\nB,9,7"], "wide.csv"));
        dataTransfer.items.add(new File(["x"], "limits.csv"));
        zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }""")
    expect(page.locator("#earlier")).to_contain_text("limits.csv was left out")
    expect(page.locator("#status")).to_have_text("wide.csv: 3 rows", timeout=PATIENCE)
    choose(page, header="2")
    expect(page.locator("#status")).to_have_text("wide.csv: 2 rows", timeout=PATIENCE)
    expect(page.locator("#batch option")).to_have_text(["", "lot", "0", "3"])
    expect(page.locator("#rows .above")).to_have_text("1abc")


def test_a_refusal_offers_its_remedy(page):
    give(page, "fridge.xlsx", (FILES / "fridge.xlsx").read_bytes())
    choose(page, x="Month", y="Result", batch="Batch", lower_limit="90", time_unit="months")
    choose(page, long_term_2="5°C", where="Test", where_2="Assay")
    expect(page.locator("#storage")).to_be_visible()
    analyse(page)
    expect(page.locator(".field:has(#storage) .fault")).to_contain_text("cold storage")
    follow(page, "Set “Storage”: fridge")
    expect(page.locator("#answer")).to_contain_text("Proposed shelf life: 18 months")

    ask(page, "band")
    give(page, "lives.csv", b"hours,count\n10,2\n14,1\n19,3\n23,1")
    choose(page, y="hours", quantile="0.1")
    analyse(page)
    follow(page, "Set “Count”: none")
    expect(page.locator("#count")).to_have_value("none")
    assert "--count none" in command_line(page)


def test_the_page_can_send_nothing(page, bases):
    # The policy bars the page and its workers from sending anything, even to their own server.
    attempts = """async (address) => {
        const send = `fetch(${JSON.stringify(address)}).then(() => "sent", () => "barred")`;
        const source = `${send}.then(postMessage)`;
        const script = `data:text/javascript,${encodeURIComponent(source)}`;
        const worker = new Worker(script, { type: "module" });
        const image = Object.assign(new Image(), { src: address });
        return Promise.all([
            eval(send),
            new Promise((resolve) => { worker.onmessage = (event) => resolve(event.data) }),
            image.decode().then(() => "sent", () => "barred"),
        ]);
    }"""
    assert page.evaluate(attempts, f"{bases['server']}leak") == ["barred"] * 3
    assert not [path for path in Recording.asked if "leak" in path]
