"""The README's example, commands and links, and the library's reference page."""

import json
import re
import shlex

import matplotlib.pyplot as plt
import openpyxl
import pandas as pd

import percband_lib as pb
from booktools.pages import CHAPTERS, ROOT
from percband_lib._app.cli import main

README = (ROOT / "README.md").read_text("utf-8")


def test_the_example_prints_what_the_readme_shows(capsys):
    code, shown = re.search(r"```python\n(.*?)```\s*```text\n(.*?)```", README, re.DOTALL).groups()
    exec(code, {})
    assert capsys.readouterr().out == shown


def test_the_commands_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    workbook = openpyxl.Workbook()
    workbook.active.append(["month", "assay", "lot"])
    for i in range(15):
        workbook.active.append([6 * (i % 5), 100 - 1.2 * (i % 5) + (i * i % 7) / 10, "ABC"[i // 5]])
    workbook.save("study.xlsx")
    commands = re.findall(r"^percband (.+)", README, re.MULTILINE)
    assert [main(shlex.split(command)) for command in commands] == [0, 0]
    assert "Shelf life" in (tmp_path / "assay.html").read_text("utf-8")


def test_the_links_lead_to_files():
    targets = re.findall(r'(?:\]\(|src=")([^)"]+)', README)
    assert len(targets) > 10
    assert [target for target in targets if not (ROOT / target).is_file()] == []


def test_the_reference_page_has_every_public_name():
    documented = set(re.findall(r":: (?:[\w.]+\.)?(\w+)", (CHAPTERS / "api.md").read_text("utf-8")))
    assert {*pb.__all__, *pb.stability.__all__} - documented == {"__version__", "stability"}


def test_the_changelog_s_links_lead_to_files():
    targets = re.findall(r"\]\(([^)]+)", (ROOT / "CHANGELOG.md").read_text("utf-8"))
    assert targets and all((ROOT / target).is_file() for target in targets)


def test_the_manual_s_life_test_is_read_whole(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    section = (CHAPTERS / "files.md").read_text("utf-8").partition("## Lives")[2]
    rows, command = re.findall(r"```text\n(.*?)```", section, re.DOTALL)
    (tmp_path / "lives.csv").write_text(rows)
    assert main([*shlex.split(command)[1:], "--json"]) == 0
    result = json.loads(capsys.readouterr().out)["result"]
    assert (result["fit"]["n"], result["diagnostics"]) == (40, [])


def test_the_reference_page_s_notebook_example_runs():
    code = re.search(r"```python\n(.*?)```", (CHAPTERS / "api.md").read_text("utf-8"), re.DOTALL)[1]
    frame = pd.DataFrame({"month": [24, 0, 6, 12], "assay": [96, 100, 99.2, 97.9]}, [7, 5, 3, 1])
    exec(code, names := {"pb": pb, "frame": frame})
    plt.close(names["ax"].figure)
    assert list(names["joined"].x) == list(frame.month)
