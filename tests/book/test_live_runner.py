"""The live book's runner of cells. It changes its whole process, so it gets one of its own."""

import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pytest

from booktools.live import inside

TOP = "import functools\nimport matplotlib.pyplot as plt\nimport numpy as np"


@pytest.fixture(scope="module")
def call():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:

        def call(name, **options):
            return json.loads(process.submit(inside.answer, name, json.dumps(options)).result())

        call("cells.rewind", above=[])
        call("cells.run", source="import matplotlib; matplotlib.use('agg')")
        yield call


@pytest.fixture
def run(call):
    def run(*sources):
        """Return what the last shows, and how many of those above it had to run again."""
        *above, last = [TOP, *sources]
        missing = above[call("cells.rewind", above=above) :]
        for source in missing:
            assert call("cells.run", source=source)["ok"]
        outputs = call("cells.run", source=last, may_return=True)["outputs"]
        return "".join(output.get("text", "") for output in outputs).strip(), len(missing)

    return run


@pytest.mark.parametrize(
    "above, cell, shown",
    [
        ("x = 1", "x = x + 1; x", "2"),
        ("rng = np.random.default_rng(1)", "int(rng.integers(1000))", "473"),
        ("np.random.seed(1)", "np.random.randint(1000)", "37"),
        ("fig, ax = plt.subplots(); bars = ax.bar([1], [1])", "len(ax.patches)", "1"),
        ("f = functools.cache(lambda: 1); f()", "f()", "1"),
        ("open('a', 'w').write('x')", "open('a', 'a').write('y'); print(open('a').read())", "xy"),
        ("pass", "np.pi += 1; int(np.pi)", "4"),
        ("pass", "plt.rcParams['font.size'] += 1; plt.rcParams['font.size']", "11.0"),
    ],
)
def test_a_second_try_gives_the_same_and_runs_nothing_above(run, above, cell, shown):
    assert run(above, cell)[0] == shown
    assert run(above, cell) == (shown, 0)


@pytest.mark.parametrize(
    "above, cell, shown",
    [
        ("y = np.zeros(3); view = y[:1]", "y += 1; print(view)", "[1.]"),
        ("y = np.zeros((2, 2)).T", "y += 1; print(y[0])", "[1. 1.]"),
        ("rows = same = [[1]]", "rows[0].append(2); same", "[[1, 2]]"),
        ("numbers = (k for k in range(9))", "next(numbers)", "0"),
        ("numbers = iter([5, 6])", "next(numbers)", "5"),
        ("def f(seen=[]): return seen", "f().append(1); f()", "[1]"),
        ("f = (lambda seen: lambda: seen)([])", "f().append(1); f()", "[1]"),
        ("f = functools.cache(lambda: []); f()", "f().append(1); f()", "[1]"),
        ("class C: count = 0", "C.count += 1; C.count", "1"),
        ("fig, ax = plt.subplots()", "ax.plot([1]); len(ax.lines)", "1"),
    ],
)
def test_a_change_in_place_is_not_made_twice(run, above, cell, shown):
    assert run(above, cell)[0] == run(above, cell)[0] == shown


def test_a_number_with_no_value_says_why(run, call):
    run("x = 2")
    expressions = ["f'{x:.1f}'", "'determinant'", "[][0]", "f'{np.nan:.0%}'"]
    found = call("cells.values", expressions=expressions)
    assert [value.get("text") for value in found] == ["2.0", "determinant", None, None]
    assert "IndexError" in found[2]["reason"]


@pytest.mark.parametrize(
    "source, told",
    [
        ("input()", "put the value in the code"),
        ("1 / 0", "ZeroDivision"),
        ("x = (", "SyntaxError"),
        ("raise SystemExit", "SystemExit"),
    ],
)
def test_an_error_ends_only_the_cell_and_leaves_nothing(run, source, told):
    text, _ = run(f"y = 1\n{source}")
    assert told in text and "line 2" in text and "cells.py" not in text
    assert run("'y' in globals()")[0] == "False"


def test_a_traceback_names_cells_as_the_page_shows_them(run):
    text, _ = run("def f():\n    return 1 / 0", "x = 1\nf()")
    assert "In this cell, line 2\n" in text and "<" not in text
    assert "In the cell that starts `def f():`, line 2, in f" in text


def test_endless_printing_is_cut_short(run):
    text, _ = run("for _ in range(50_000): print('0123456789')")
    assert len(text) < 101_000 and text.endswith("left out.]")
