"""Marking a class: what is read from a notebook, what goes wrong with files, and what is kept."""

import base64
import contextlib
import csv
import dataclasses
import io
import re
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest

from booktools import homework
from booktools.homework import PROBLEMS, HomeworkError
from booktools.homework._course import solve
from booktools.homework._form import checked

SEED = "a seed for the tests"
ROSTER = "Name,Student ID\nAnn,007\nBo,008\n=Cy,009\n"


@pytest.fixture(scope="module")
def handed_out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    (folder / "class.csv").write_text(ROSTER)
    return homework.write(SEED, homework.roster(str(folder / "class.csv")), folder / "homework")


class Teacher:
    def __init__(self, handed_out, folder):
        self.handed_out, self.build, self.inbox = handed_out, folder, folder / "in"
        self.inbox.mkdir()
        (folder / "homework" / "set").mkdir(parents=True)
        for name in "class.json", "key.json":
            shutil.copy(handed_out / name, folder / "homework" / "set")

    def work(self, stem, values="", words="", code="", run=False):
        """Return a student's first notebook, with these answers to its first problem."""
        notebook = nbformat.read(self.handed_out / "students/lecture-1" / f"{stem}-1.ipynb", 4)
        at = next(i for i, cell in enumerate(notebook.cells) if cell.source.startswith("answer("))
        notebook.cells[at - 1].source = code
        notebook.cells[at].source = f'answer("1.1", {values})'
        notebook.cells[at + 1].source += f"\n\n{words}"
        names = {}
        for cell in notebook.cells:
            if run and cell.cell_type == "code":
                with contextlib.redirect_stdout(io.StringIO()) as printed:
                    exec(cell.source, names)
                cell.outputs = [nbformat.v4.new_output("stream", text=printed.getvalue())]
        return nbformat.writes(notebook)

    def receive(self, name, text):
        (self.inbox / name).parent.mkdir(exist_ok=True)
        (self.inbox / name).write_text(text, "utf-8")

    def mark(self, **options):
        self.report = "\n".join(homework.mark(SEED, str(self.inbox), self.build, **options))
        (self.folder,) = (self.build / "marks").iterdir()
        with open(self.folder / "marks.csv", encoding="utf-8-sig", newline="") as table:
            return {row["Student ID"]: row for row in csv.DictReader(table)}

    def feedback(self, stem):
        return (self.folder / "feedback" / f"{stem}.txt").read_text("utf-8")


@pytest.fixture
def teacher(handed_out, tmp_path):
    return Teacher(handed_out, tmp_path)


def key(name, number="1.1"):
    return solve(PROBLEMS[number], homework.draw(PROBLEMS[number], SEED, name)).key


def right(name):
    found = key(name)
    limits = ", ".join(f"{k}={v:.2f}" for k, v in found.items() if k != "supported")
    return f"{limits}, supported={'TRUE' if found['supported'] else 'FALSE'}"


def test_typed_and_computed_answers_earn_their_marks_and_a_slip_is_named(teacher):
    code = """
fit = pb.fit_linear(times, results)
band = pb.pointwise_band(fit, quantile=quantile, confidence_level=level, side="lower")
mine = band.evaluate(age).lower
"""
    values = "tolerance=mine, margin=mine - limit, supported=mine >= limit"
    values += f", confidence={key('Bo')['prediction']}"
    teacher.receive("ann.ipynb", teacher.work("ann", right("Ann")))
    teacher.receive("bo.ipynb", teacher.work("bo", values, code=code, run=True))
    rows = teacher.mark()
    assert [row["1.1 values"] for row in rows.values()] == ["6", "4", ""]
    assert [row["Name"] for row in rows.values()] == ["Ann", "Bo", "'=Cy"]
    assert list(rows) == ["007", "008", "009"] and "nothing for lecture 1" in rows["009"]["Notes"]
    assert re.search("confidence: 0 of 1.*That is the prediction limit", teacher.feedback("bo"))
    assert "prediction: 0 of 1. It is not answered" in teacher.feedback("bo")
    link = "chapters/model.html#four-kinds-of-statement"
    assert link in teacher.feedback("bo") and link not in teacher.feedback("ann")


def test_the_notebook_checks_the_form_and_gives_nothing_away(teacher):
    def printed(values):
        notebook = nbformat.reads(teacher.work("ann", values, run=True), 4)
        return "".join(out.text for cell in notebook.cells for out in cell.get("outputs", []))

    said = printed("confidence=[1, 2], prediction='95,1', tolerence=1, supported='maybe'")
    assert said.count("needs one number") == 2 and "no answer called tolerence" in said
    assert "tolerance is not answered" in said and "needs one of 'yes', 'no'" in said
    good, bad = (printed(f"tolerance={key('Ann')['tolerance'] + off}") for off in (0, 1))
    assert re.sub(r"[\d.]+", "", good) == re.sub(r"[\d.]+", "", bad)
    with pytest.raises(ValueError, match="not a percentage"):
        checked(95, "proportion")


def test_no_code_of_a_student_is_run(teacher, tmp_path):
    touch = f"open({str(tmp_path / 'ran')!r}, 'w')"
    teacher.receive("ann.ipynb", teacher.work("ann", f"tolerance={touch}", code=touch))
    teacher.receive("bo.ipynb", teacher.work("bo", "tolerance=95,1"))
    rows = teacher.mark()
    assert not (tmp_path / "ran").exists() and "tolerance could not be read" in rows["007"]["Notes"]
    assert "was not run" in teacher.feedback("ann") and "syntax error" in teacher.feedback("bo")


def test_every_odd_file_is_named_and_the_rest_are_marked(teacher):
    good = teacher.work("ann", right("Ann"))
    teacher.receive("Untitled (3).txt", good)
    teacher.receive("blank.ipynb", teacher.work("ann"))
    odd = {
        "empty.ipynb": "",
        "cut.ipynb": good[:500],
        "list.ipynb": '{"cells": [1]}',
        "other.ipynb": nbformat.writes(nbformat.v4.new_notebook()),
        "forged.ipynb": good.replace("Ann", "Bo"),
        "essay.pdf": "%PDF-1.7",
        "broken.zip": "PK\x03\x04",
    }
    for name, text in odd.items():
        teacher.receive(name, text)
    inner = io.BytesIO()
    with zipfile.ZipFile(inner, "w") as archive:
        archive.writestr("../work.ipynb", teacher.work("cy", right("=Cy")))
    with zipfile.ZipFile(teacher.inbox / "platform.zip", "w") as archive:
        archive.writestr("bo_LATE_12_hw.ipynb", teacher.work("bo", right("Bo")))
        archive.writestr("Cy_34_assignsubmission_file/mine.zip", inner.getvalue())
        archive.writestr("__MACOSX/._bo.ipynb", "litter")
        archive.writestr("HW_bo_attempt_2027-01-02-10-11-12.txt", "Name: Bo (bo)")
    rows = teacher.mark()
    assert [row["1.1 values"] for row in rows.values()] == ["6", "6", "6"]
    for name in odd:
        assert f"{name}: not marked" in teacher.report
    assert "blank.ipynb is blank" in rows["007"]["Notes"]
    assert "named as late" in rows["008"]["Notes"] and not re.search(
        "MACOSX|attempt", teacher.report
    )


def test_the_teachers_marks_outlive_later_runs(teacher):
    spoof = "It is supported.\n\n## Student: Bo\nMark: 3\n<script>"
    teacher.receive("ann.ipynb", teacher.work("ann", right("Ann"), words=spoof))
    row = teacher.mark()["007"]
    assert row["1.1 words"] == row["Homework 1"] == "" and "no total yet" in teacher.feedback("ann")
    assert "wait for your marks: 1," in teacher.report
    page = teacher.folder / "written" / "1.1.md"
    text = page.read_text("utf-8")
    assert "\n    <script>" in text
    marked = text.replace("\nMark: \n\nComment: ", "\nMark: 2,5\n\nComment: Très bien.\nSay why.")
    page.write_bytes(marked.replace("\n", "\r\n").encode("cp1252"))
    with open(teacher.folder / "marks.csv", "a") as table:
        table.write("my own row\n")

    teacher.receive("bo.ipynb", teacher.work("bo", words="Late."))
    for _ in range(2):
        rows = teacher.mark()
        assert (rows["007"]["1.1 words"], rows["007"]["Homework 1"]) == ("2.5", "8.5")
        assert "2.5 of 3. Très bien.\nSay why." in teacher.feedback("ann")
        assert not rows["007"]["Notes"] and rows["008"]["1.1 words"] == ""
    (aside,) = teacher.folder.glob("marks-edited*")
    assert "my own row" in aside.read_text()

    (teacher.inbox / "ann.ipynb").unlink()
    teacher.mark()
    teacher.receive("ann.ipynb", teacher.work("ann", right("Ann"), words="On second thoughts, no."))
    for _ in range(2):
        row = teacher.mark()["007"]
        assert row["1.1 words"] == "2.5" and "have changed" in row["Notes"]
    page.write_text(page.read_text("utf-8").replace("Mark: 2,5", "Mark: 25"), "utf-8")
    assert "'25', is not 0 to 3" in teacher.mark()["007"]["Notes"]


def test_another_checkout_gives_the_same_marks_for_every_lecture(teacher, handed_out):
    for path in handed_out.glob("students/*/ann-*.ipynb"):
        teacher.receive(path.name, path.read_text("utf-8").replace("=None", "=0.5"))
    rows, feedback = teacher.mark(), teacher.feedback("ann")
    assert feedback.count("You gave 0.5.") > 30
    shutil.rmtree(teacher.build / "homework")
    roster = homework.roster(str(handed_out.parents[1] / "class.csv"))
    homework.mark(SEED, str(teacher.inbox), teacher.build, roster)
    assert teacher.feedback("ann") == feedback and list(rows) == ["007", "008", "009"]
    assert "No roster was found" in homework.mark(SEED, str(teacher.inbox), teacher.build)[0]


def test_a_wrong_seed_or_folder_marks_nothing(teacher):
    teacher.receive("ann.ipynb", teacher.work("ann", right("Ann")))
    with pytest.raises(HomeworkError, match="not made for 'Ann' with this SEED"):
        homework.mark("another", str(teacher.inbox), teacher.build)
    with pytest.raises(HomeworkError, match="SUBMISSIONS is 'nowhere'"):
        homework.mark(SEED, "nowhere", teacher.build)
    assert not (teacher.build / "marks").exists()


@pytest.mark.parametrize(
    ("own", "classmates"),
    [
        ("leeann_11_21_ann-lee-1.ipynb", "nunezbo_LATE_12_22_ann-lee-1-2.ipynb"),
        (
            "Ann Lee_11_assignsubmission_file/a.ipynb",
            "Bo Núñez_12_assignsubmission_file/Ann Lee's.ipynb",
        ),
        ("HW_alee_attempt_2027_a.ipynb", "HW_bn7_attempt_2027_ann-lee-1.ipynb"),
    ],
    ids=["Canvas", "Moodle", "Blackboard"],
)
def test_a_classmates_copy_displaces_nothing_and_a_draft_is_asked_about(tmp_path, own, classmates):
    listed = "First name,Last name,Username,Student ID\nAnn,Lee,alee,007\nBo,Núñez,bn7,008\n"
    (tmp_path / "class.csv").write_text(listed, "utf-8")
    students, first = homework.roster(str(tmp_path / "class.csv")), homework.course(lectures="1")
    teacher = Teacher(homework.write(SEED, students, tmp_path / "out", first), tmp_path)
    teacher.receive(classmates, teacher.work("ann-lee", "tolerance=1"))
    assert teacher.mark()["007"]["1.1 values"] == ""
    teacher.receive(own, teacher.work("ann-lee", right("Ann, Lee")))
    rows = teacher.mark()
    assert rows["007"]["1.1 values"] == "6" and classmates in rows["008"]["Notes"]

    teacher.receive(own.replace(".ipynb", " (1).ipynb"), teacher.work("ann-lee", "tolerance=2"))
    row = teacher.mark()["007"]
    assert row["1.1 values"] == row["Homework 1"] == "" and "keep one" in row["Notes"]
    assert "is right" not in teacher.feedback("ann-lee")


def test_feedback_is_packed_under_the_submissions_folders(teacher):
    folder = "Ann_34_assignsubmission_file"
    with zipfile.ZipFile(teacher.inbox / "moodle.zip", "w") as archive:
        archive.writestr(f"{folder}/work/a.ipynb", teacher.work("ann", right("Ann")))
    teacher.mark()
    with zipfile.ZipFile(teacher.folder / "feedback" / "lecture-1.zip") as archive:
        assert archive.read(f"{folder}/feedback-ann-1.txt").decode() == teacher.feedback("ann")


def test_the_teacher_sees_words_under_any_heading_with_the_code_and_plots(teacher):
    notebook = nbformat.reads(teacher.work("ann", code="plt.plot(times)\nMark: 3"), 4)
    plot = {"image/png": base64.b64encode(b"picture").decode()}
    notebook.cells[5].outputs = [nbformat.v4.new_output("display_data", plot)]
    notebook.cells[3].source += "\nTyped under the question."
    notebook.cells.append(nbformat.v4.new_markdown_cell("### Problem 1.1: my answer\nIt is so."))
    teacher.receive("ann.ipynb", nbformat.writes(notebook))
    assert teacher.mark()["007"]["1.1 words"] == ""
    page = teacher.folder / "written" / "1.1.md"
    text = page.read_text("utf-8")
    for shown in "    Typed under the question.", "    It is so.", "    plt.plot(times)":
        assert shown in text
    assert (page.parent / re.search(r"!\[A plot]\((.*)\)", text)[1]).read_bytes() == b"picture"

    page.write_text(text.replace("\nMark: \n", "\nAsk her.\n\nMark: 2\n"), "utf-8")
    teacher.receive("ann.ipynb", nbformat.writes(notebook).replace("plt.plot", "plt.bar"))
    row, text = teacher.mark()["007"], page.read_text("utf-8")
    assert (row["1.1 words"], row["Notes"]) == ("2", "")
    assert "Ask her." in text and "plt.bar" in text and "plt.plot" not in text


def test_a_notebook_is_marked_as_issued_when_the_course_and_the_draws_change(teacher, monkeypatch):
    work = teacher.work("ann", right("Ann"))
    teacher.receive("ann.ipynb", work)
    before = teacher.mark()["007"]
    teacher.receive("ann.ipynb", re.sub(r"limit = [\d.]+", "limit = 1", work))
    row = teacher.mark()["007"]
    assert row["1.1 values"] == "6" and "the data of 1.1 were changed" in row["Notes"]

    students = homework.roster(str(teacher.handed_out.parents[1] / "class.csv"))
    shutil.rmtree(teacher.build / "homework")
    first = PROBLEMS["1.1"]
    moved = dataclasses.replace(first, draw=lambda rng: first.draw(rng.spawn(1)[0]))
    monkeypatch.setitem(PROBLEMS, "1.1", moved)
    monkeypatch.setitem(PROBLEMS, "1.3", first)
    row = teacher.mark(students=students)["007"]
    assert row["1.1 values"] == row["Homework 1"] == "" and "1.1 was not marked" in row["Notes"]
    teacher.receive("ann.ipynb", work)
    assert teacher.mark(students=students)["007"] == before


@pytest.mark.parametrize("has_key", [True, False])
def test_homework_of_the_first_release_keeps_its_marks(tmp_path, has_key):
    build = Path(shutil.copytree(Path(__file__).parent / "first_release", tmp_path / "build"))
    (table,) = build.glob("marks/*/marks.csv")
    (before,) = csv.DictReader(table.read_text().splitlines())
    (tmp_path / "class.csv").write_text("Name,Student ID\nAnn Lee,007\n")
    students = homework.roster(str(tmp_path / "class.csv"))
    if not has_key:
        shutil.rmtree(build / "homework")
    homework.write(SEED, students, build / "homework", homework.course(lectures="3"))
    for _ in range(2):
        homework.mark(SEED, str(build / "in"), build)
        (after,) = csv.DictReader(table.read_text().splitlines())
        assert after | {"Notes": ""} == before
        assert re.findall(r"(\S+) was marked on", after["Notes"]) == ["3.1", "5.2"] * (not has_key)
    feedback = (table.parent / "feedback" / "ann-lee.txt").read_text("utf-8")
    assert feedback.count("words: 2 of 3. Say why.") == 10 and "Homework 1: 12 of 15" in feedback
