"""What a problem is made of, and the invented studies that the problems share."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import percband_lib as pb

from ._form import checked

Values = dict[str, Any]
YES_OR_NO = ("yes", "no")
WRITTEN_MARKS = 3  # for each problem's judgement


class HomeworkError(Exception):
    """The seed, the students, the problems or the submissions cannot be used."""


class Slip(NamedTuple):
    """The value that a known mistake gives for an answer, and what to tell the student."""

    answer: str
    value: Any
    feedback: str


@dataclass(frozen=True)
class Answer:
    """One named answer. Its `form` is "number", "proportion", or the words to choose from.

    A number is right within `tolerance`, which may depend on the key, or else within a `factor`.
    The functions `span` and `follows` get the givens and the key in one dictionary.

    span
        The least and the greatest right value, where honest routes differ by more than rounding.
    follows
        The value from the earlier answers. It is tried with the student's own, and a value that
        follows from a wrong one keeps its marks.
    rests_on
        For a verdict that a wrong reason often gives too: the answer that must earn its marks.
    """

    name: str
    about: str
    form: str | tuple[str, ...] = "number"
    tolerance: float | Callable[[Values], float] = 0
    factor: float | None = None
    marks: int = 1
    span: Callable[[Values], tuple[float, float]] | None = None
    follows: Callable[[Values], Any] | None = None
    rests_on: str = ""

    def accepts(self, given: Any, value: Any, key: Values) -> bool:
        """Tell whether the answer that was given stands for this value."""
        if isinstance(self.form, tuple):
            return given == checked(value, self.form)
        if self.factor:
            return bool(value / self.factor <= given <= value * self.factor)
        tolerance = self.tolerance(key) if callable(self.tolerance) else self.tolerance
        return bool(abs(given - value) <= max(tolerance, 1e-9 * abs(value)))


@dataclass(frozen=True)
class Problem:
    """One problem. Its title seeds its data, so a new title gives every student new data.

    `draw` makes a student's givens, which are numbers, words or lists of numbers. One whose name
    starts with an underscore is shown only to the teacher. `solve` gets the others, and returns the
    key, which has a value for each of the `answers`. `slips` gets the givens and the key. `marking`
    tells the teacher what to look for in the words, and `section` is what the student should read.
    """

    title: str
    question: str
    draw: Callable[[np.random.Generator], Values]
    solve: Callable[..., Values]
    answers: list[Answer]
    slips: Callable[[Values, Values], list[Slip]] = lambda givens, key: []
    marking: str = ""
    section: str = ""  # any label in it, such as "def-model-percentile"
    file: Path | None = None  # which is filled in for a teacher's own


def public(givens: Values) -> Values:
    """Return the givens that the student sees."""
    return {name: value for name, value in givens.items() if not name.startswith("_")}


def planted(givens: Values) -> Values:
    """Return those that only the teacher sees, without their underscores."""
    return {name[1:]: value for name, value in givens.items() if name.startswith("_")}


def relative(name: str, proportion: float) -> Callable[[Values], float]:
    """A tolerance that is a proportion of the key's value."""
    return lambda key: proportion * abs(key[name])


def stretch(design: pb.Design, quantile: float, form: str) -> float:
    """The factor k, by which a form's confidence set is larger than its region."""
    xi = pb.theory.form_parameters(form, design.df).xi
    return float(np.sqrt(1 + design.n * stats.norm.ppf(quantile) ** 2 * xi))


def plan(rng: np.random.Generator) -> Values:
    """Draw a study's times, in months, and a question about it."""
    visits = np.array([0, 3, 6, 9, 12, 18, 24, 30, 36])[: rng.integers(6, 10)]
    repeated = rng.choice(visits, rng.integers(2, 8))
    return {
        "times": sorted([*visits.tolist(), *repeated.tolist()]),
        "quantile": float(rng.choice([0.01, 0.02, 0.05, 0.1])),
        "level": float(rng.choice([0.9, 0.95, 0.99])),
        "domain": (0, int(visits[-1] + rng.choice([0, 3, 6]))),
    }


def study(rng: np.random.Generator) -> Values:
    """Draw a plan and its results, in % of the label."""
    values = plan(rng)
    mean = rng.uniform(100, 102) - rng.uniform(0.25, 0.4) * np.array(values["times"])
    return values | {"results": rng.normal(mean, rng.uniform(0.3, 0.5)).round(2).tolist()}
