"""The homework: what the students get, and whether the key is right by other means."""

import json
import re
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import percband_lib as pb
from booktools import homework
from booktools.homework import PROBLEMS, HomeworkError
from booktools.homework._course import solve
from booktools.homework._problem import planted

SEED = "a seed for the tests"
CLASS = {"ann": "Ann", "bo": "Bo <b>$x$|"}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    return homework.write(SEED, CLASS, tmp_path_factory.mktemp("homework"))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*.*")}


def cases(number, count):
    for student in range(count):
        givens = homework.draw(PROBLEMS[number], SEED, str(student))
        yield givens, solve(PROBLEMS[number], givens).key | planted(givens)


def test_the_same_seed_gives_the_same_set_and_another_overwrites_nothing(written):
    before = contents(written)
    alone = contents(homework.write(SEED, {"ann": "Ann"}, written.parent))
    other = contents(homework.write("another", {"ann": "Ann"}, written.parent))
    assert alone["ann-1.ipynb"] == before["ann-1.ipynb"] != other["ann-1.ipynb"]
    assert contents(written) == before == contents(homework.write(SEED, CLASS, written.parent))


def test_the_key_answers_the_numbers_in_each_students_file(written):
    key = (written / "key.md").read_text("utf-8")
    paths = sorted(written.glob("students/lecture-*/ann-*.ipynb"))
    notebooks = [nbformat.read(path, 4) for path in paths]
    for notebook in notebooks:
        nbformat.validate(notebook)
    everything = [cell for notebook in notebooks for cell in notebook.cells]
    text = "\n".join(cell.source for cell in everything)
    assert SEED not in text and not any(cell.get("outputs") for cell in everything)

    rows = re.findall(r"^\| Ann \|.*", key, re.MULTILINE)
    cells = [cell.source for cell in everything if re.match(r"\w+ = np.array", cell.source)]
    for (number, problem), row, code in zip(PROBLEMS.items(), rows, cells, strict=True):
        givens = {}
        exec(code, {"np": np}, givens)
        (path,) = written.glob(f"students/*/ann-{number}.csv")
        table = pd.read_csv(path).to_dict("list")
        assert table == {k: v.tolist() for k, v in givens.items() if isinstance(v, np.ndarray)}
        assert set(re.findall(r"`(\w+)`", problem.question)) <= set(givens)
        secrets = {k: v for k, v in homework.draw(problem, SEED, "Ann").items() if k[0] == "_"}
        assert not any(name in text for name in secrets) and problem.marking[:40] not in text
        for answer in problem.solve(**givens).values():
            if isinstance(answer, float):
                assert f"{answer:z.4f}".replace("-", "−") in row
                assert f"{abs(answer):.4f}" not in code


def test_a_name_stays_text(written):
    notebook = nbformat.read(written / "students" / "lecture-1" / "bo-1.ipynb", 4)
    for text in (written / "key.md").read_text("utf-8"), notebook.cells[0].source:
        assert "Bo " in text and "<b>" not in text and "$x$" not in text


def test_a_seed_and_a_name_give_the_data_of_the_first_release():
    (stored,) = (Path(__file__).parent / "first_release").glob("homework/*/key.json")
    for number, name, givens, _ in json.loads(stored.read_bytes()):
        drawn = json.loads(json.dumps(homework.draw(PROBLEMS[number], SEED, name)))
        assert (drawn == givens) == (number not in ("3.1", "5.2"))  # Those hid the usual slips.


def ask(givens):
    question = {name: givens[name] for name in ("quantile", "domain")}
    return question | {"confidence_level": givens["level"]}


def test_the_tolerance_limit_is_a_band_on_one_point():
    for givens, answers in cases("1.1", 20):
        fit, age = pb.fit_linear(givens["times"], givens["results"]), givens["age"]
        band = pb.percentile_band(fit, **ask(givens | {"domain": (age, age)}), side="lower")
        assert np.isclose(band.evaluate(age).lower[0], answers["tolerance"])


def test_the_spindles_areas_are_those_of_their_confidence_sets():
    for givens, answers in cases("2.1", 5):
        for form in ("UV", "SB"):
            design = pb.Design.from_x(givens["times"])
            shape = pb.theory.form_parameters(form, design.df)
            pair = pb.Constants(*givens[f"{form.lower()}_constants"], 0, 0, 0, 0, shape.xi, 1)
            place = {name: givens[name] for name in ("quantile", "domain")}
            u, v = pb.theory.confidence_set(design, **place, constants=pair).T
            polygon = abs(u @ np.roll(v, 1) - v @ np.roll(u, 1)) / 2
            assert np.isclose(polygon, answers[f"{form.lower()}_kA"], rtol=2e-3)


def test_the_constants_standard_error_is_that_of_a_simulation():
    ((givens, answers),) = cases("3.1", 1)
    design, place = (
        pb.Design.from_x(givens["times"]),
        {"quantile": givens["quantile"], "form": "UV"},
    )
    t = np.linspace(*pb.theory.signed_angles(design, **place, domain=givens["domain"]), 30)
    v = pb.theory.draw_pivots(design, **place, draws=400_000, rng=1)
    worst = abs(v @ [np.cos(t), np.sin(t)]).max(axis=1)
    found = np.quantile(worst.reshape(80, -1), givens["level"], axis=1)
    assert np.isclose(found.std() / np.sqrt(20), answers["standard_error"], rtol=0.3)
    assert abs(np.quantile(worst, givens["level"]) - answers["c"]) < 2 * answers["standard_error"]


def test_the_pair_to_use_is_the_librarys():
    leans = set()
    for givens, answers in cases("3.2", 12):
        c = pb.critical_constants(pb.Design.from_x(givens["times"]), **ask(givens))
        assert np.allclose(givens[f"pair_{answers['use']}"], (c.lower, c.upper), atol=1e-4)
        leans.add(c.lower > c.upper)
    assert leans == {True, False}


def test_a_planted_fault_can_usually_be_found():
    tests = {"curvature": "p_curvature", "growing spread": "p_spread"}
    found = [a[tests[a["fault"]]] < 0.05 for _, a in cases("4.2", 40) if a["fault"] in tests]
    assert np.mean(found) > 0.85


def test_the_warrantys_estimate_maximises_the_censored_likelihood():
    ((givens, answers),) = cases("5.1", 1)
    loads, hours = np.array(givens["loads"]) - 10, np.array(givens["hours"])

    def deviance(p):
        life = stats.weibull_min(p[2], scale=np.exp(p[0] + p[1] * loads))
        return -np.where(hours == givens["stop"], life.logsf(hours), life.logpdf(hours)).sum()

    best = optimize.minimize(deviance, [8, -0.2, 2], method="Nelder-Mead", tol=1e-8).x
    tenth = stats.weibull_min(best[2], scale=np.exp(best[0])).ppf(0.1)
    assert np.isclose(answers["estimate"], tenth, rtol=1e-4) and answers["lower_bound"] < tenth


@pytest.mark.parametrize(
    ("text", "name", "columns"),
    [
        ("Name\nLi, Wei\n", "Li, Wei", {"Name": "Li, Wei"}),
        ("Student ID\n007\n", "007", {"Student ID": "007"}),
        (
            "student_id,name,grade\n007,Wei Li,A\n",
            "Wei Li",
            {"student_id": "007", "name": "Wei Li"},
        ),
        (
            "Regression; autumn\n\nLast name;First name;Email address\nLi;Wei;w@example.org\n;;\n",
            "Li, Wei",
            {"Last name": "Li", "First name": "Wei", "Email address": "w@example.org"},
        ),
        (
            'Student\tSIS User ID\tQuiz 1 (88)\n  Points Possible\t\t10\n"Li, Wei"\t7\t\n',
            "Li, Wei",
            {"Student": "Li, Wei", "SIS User ID": "7"},
        ),
    ],
)
def test_a_heading_is_no_student(tmp_path, text, name, columns):
    (tmp_path / "class.csv").write_text(text, "utf-8-sig")
    assert homework.roster(str(tmp_path / "class.csv")).columns == {name: columns}


def test_namesakes_are_told_apart_by_their_identifiers(tmp_path):
    (tmp_path / "class.csv").write_text("Name,ID\nWei Li,1\nWei Li,2\n")
    assert list(homework.roster(str(tmp_path / "class.csv")).values()) == ["Wei Li", "Wei Li, 2"]


def test_blackboards_roster_is_text_whatever_its_name(tmp_path):
    rows = '"Last Name"\t"First Name"\t"Username"\t"Availability"\r\n"Li"\t"Wei"\t"wli"\t"Yes"\r\n'
    (tmp_path / "gc_STAT.xls").write_text(rows, "utf-16", newline="")
    columns = {"Last Name": "Li", "First Name": "Wei", "Username": "wli"}
    assert homework.roster(str(tmp_path / "gc_STAT.xls")).columns == {"Li, Wei": columns}
    (tmp_path / "real.xls").write_bytes(b"\xd0\xcf\x11\xe0 Name")
    with pytest.raises(HomeworkError, match="save it as CSV"):
        homework.roster(str(tmp_path / "real.xls"))


def test_lectures_are_chosen_by_their_numbers():
    assert list(homework.course(lectures="3, 1")) == ["1.1", "1.2", "3.1", "3.2"]
    with pytest.raises(HomeworkError, match="LECTURES is '9'; choose from 1 2 3 4 5"):
        homework.course(lectures="9")


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("x = 1\n1 / 0", "mine.py, line 3: ZeroDivisionError"),
        ("PROBLEMS = [1]", "needs a dictionary"),
        ("PROBLEMS = {'one': MINE}", "needs a dictionary"),
        ("PROBLEMS = {'6.1': MINE}", "solve gives None for 'mean'"),
    ],
)
def test_a_fault_in_a_teachers_problem_is_named(tmp_path, code, message):
    mine = "Problem('T', 'Q', lambda rng: {}, lambda: {}, [Answer('mean', '')])"
    (tmp_path / "mine.py").write_text(f"from booktools.homework import *; MINE = {mine}\n{code}")
    with pytest.raises(HomeworkError, match=message):
        homework.write(SEED, CLASS, tmp_path / "out", homework.course(str(tmp_path), "6"))
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_names_as_a_teacher_saves_them(tmp_path, encoding):
    path = tmp_path / "names.txt"
    path.write_bytes('Zoë  Müller\r\n\r\n"Li, Wei"\r\n../up\r\n'.encode(encoding))
    expected = {"zoë-müller": "Zoë Müller", "li-wei": "Li, Wei", "up": "../up"}
    assert homework.roster(str(path)) == expected


def test_names_pasted_from_a_web_page(tmp_path):
    path = tmp_path / "names.txt"
    path.write_text("Zoe\u0308\u00a0Mu\u200bller\n\u200b\n", "utf-8")
    assert homework.roster(str(path)) == {"zoë-muller": "Zoë Muller"}


@pytest.mark.parametrize("name", ["Lefèvre, Hélène", "Muñoz, Iñigo", "Sørensen, Åse"])
def test_a_registry_s_export_from_windows(tmp_path, capsys, name):
    path = tmp_path / "names.csv"
    path.write_bytes(f'Smith, John\n{name}\n"Brown","Tom",s123,\n'.encode("cp1252"))
    assert list(homework.roster(str(path)).values()) == ["Smith, John", name, "Brown, Tom, s123"]
    assert "cp1252" in capsys.readouterr().out


def test_a_key_that_was_changed_is_not_replaced(tmp_path):
    key = homework.write(SEED, {"ann": "Ann"}, tmp_path) / "key.md"
    key.write_text("my notes")
    with pytest.raises(HomeworkError, match="key.md differs"):
        homework.write(SEED, {"ann": "Ann"}, tmp_path)
    assert key.read_text() == "my notes"


@pytest.mark.parametrize(
    ("students", "lines", "message"),
    [
        ("0", "", "from 1 to 1000"),
        ("999999999", "", "from 1 to 1000"),
        ("", "", "give their number"),
        ("thirty", "", "'thirty'"),
        (None, "Ann Lee\nann-lee", "would share a file"),
        (None, "Ann\n???", "no letter or digit"),
        (None, "Name,ID\n", "from 1 to 1000"),
        (None, "Name,ID\nAnn,1\nAnn,1", "lists 'Ann' twice"),
        (None, "Naam,Nummer\nAnn,1\nBo,2\nCy,3", "looks like a heading"),
    ],
)
def test_a_bad_class_is_refused(tmp_path, students, lines, message):
    (tmp_path / "names.txt").write_text(lines)
    with pytest.raises(HomeworkError, match=message):
        homework.roster(str(tmp_path / "names.txt") if students is None else students)


def test_an_empty_seed_is_refused(tmp_path):
    with pytest.raises(HomeworkError, match="SEED is empty"):
        homework.write(" ", CLASS, tmp_path)
