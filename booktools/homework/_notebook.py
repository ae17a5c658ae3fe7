"""One student's notebook for one lecture."""

import inspect
import json
import pprint
import re
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from ..notebooks import KERNEL
from . import _form, _identity
from ._course import Problems
from ._problem import WRITTEN_MARKS, Answer, Values, public

PROMPT = "*Your answer in words.*"
IMPORTS = """\
import matplotlib.pyplot as plt
import numpy as np
from scipy import optimize, stats

import percband_lib as pb"""
INSTRUCTIONS = """\
Your data are your own, so your numbers will differ from your neighbour's, and your verdicts may
too. For each problem:

1. Run the cell with its data, and work in the empty cell below it.
2. In the cell that calls `answer`, replace each `None` with your value or its variable, and run it.
   It tells you whether each answer has the right form, but not whether it is right.
3. Give your judgement in words.

To work in R or another program, read the problem's CSV file and type your values into `answer`.
Run all the cells, save the notebook, and hand in that file."""


def plain(text: str) -> str:
    """Keep a name from being read as Markdown, HTML or a formula."""
    return re.sub(r"[^\w\s.,'-]|_", lambda found: f"&#{ord(found[0])};", text)


def notebook(
    seed: str, name: str, lecture: int, problems: Problems, givens: dict[str, Values]
) -> NotebookNode:
    identity = _identity.make(seed, name, lecture, problems, givens)
    checker = f"{_identity.LINE}{json.dumps(identity)}\n{_checker(problems)}"
    folded = {"tags": ["given"], "jupyter": {"source_hidden": True}}
    cells = [
        new_markdown_cell(f"# Homework {lecture} for {plain(name)}\n\n{INSTRUCTIONS}"),
        new_code_cell(checker, metadata=folded),
        new_code_cell(IMPORTS, metadata={"tags": ["given"]}),
    ]
    for number, values in givens.items():
        problem = problems[number]
        marks = sum(answer.marks for answer in problem.answers)
        unit = "mark" if marks == 1 else "marks"
        worth = f"*{marks} {unit} for the values, and {WRITTEN_MARKS} for the words.*"
        heading = f"## Problem {number}: {problem.title}"
        data = [_assignment(key, value) for key, value in public(values).items()]
        form = [f'answer(\n    "{number}",', *map(_blank, problem.answers), ")"]
        cells += [
            new_markdown_cell(f"{heading}\n\n{problem.question.strip()}\n\n{worth}"),
            new_code_cell("\n".join(data), metadata={"tags": ["given"]}),
            new_code_cell(""),
            new_code_cell("\n".join(form)),
            new_markdown_cell(PROMPT, metadata={"tags": ["words"]}),
        ]
    for i, cell in enumerate(cells):
        cell["id"] = f"c{i}"
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL, "percband": identity})


def _checker(problems: Problems) -> str:
    forms = {number: {a.name: a.form for a in problems[number].answers} for number in problems}
    code = inspect.getsource(_form).split("\n\n", 1)[1]  # less its docstring
    return f"{code}\n\nFORMS = {pprint.pformat(forms, sort_dicts=False)}"


def _blank(answer: Answer) -> str:
    line = f"    {answer.name}=None,  # {answer.about}"
    if isinstance(answer.form, str):
        return line
    options = " or ".join(f'"{word}"' for word in answer.form)
    return f"{line} {options}" if line.endswith("?") else f"{line}: {options}"


def _assignment(name: str, value: Any) -> str:
    if not isinstance(value, list):
        return f"{name} = {value!r}"
    lines = [f"{name} = np.array(["]
    for item in value:  # Break lines between items, since a word may have a space in it.
        if len(lines[-1]) + len(repr(item)) > 76:
            lines.append("    ")
        lines[-1] += f"{item!r}, "
    return "\n".join(line.rstrip() for line in lines).removesuffix(",") + "])"
