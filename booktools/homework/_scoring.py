"""The marks for one student's values in one problem, and what to tell them."""

import functools
from decimal import Decimal
from typing import Any, NamedTuple

from ._course import Case
from ._form import checked
from ._problem import Answer, Problem, Slip, Values


class Score(NamedTuple):
    marks: int
    lines: list[str]  # one for each answer


def score(problem: Problem, case: Case, values: Values, faults: dict[str, str]) -> Score:
    """Mark the `values` by their names. `faults` says why others could not be read."""
    scorer = _Scorer(problem, case, values)
    marks, lines = 0, []
    for answer in problem.answers:
        if answer.name in values:
            is_earned, said = scorer.judge(answer)
        else:
            is_earned, said = False, f"It {faults.get(answer.name, 'is not answered')}."
        earned = answer.marks if is_earned else 0
        if not scorer.is_right(answer):
            said += f" The answer is {key_of(answer, case)}."
        marks += earned
        lines.append(f"{answer.name}: {earned} of {answer.marks}. {said}")
    return Score(marks, lines)


class _Scorer:
    def __init__(self, problem: Problem, case: Case, values: Values) -> None:
        self.problem, self.case, self.values = problem, case, values
        self.known = case.givens | case.key
        self.answers = {answer.name: answer for answer in problem.answers}

    @functools.cached_property
    def slips(self) -> list[Slip]:  # Some take a new fit, so they are made only for a wrong answer.
        return self.problem.slips(*self.case)

    def _stands_for(self, answer: Answer, value: Any) -> bool:
        return answer.accepts(self.values[answer.name], value, self.case.key)

    def is_right(self, answer: Answer) -> bool:
        if answer.name not in self.values:
            return False
        if self._stands_for(answer, self.case.key[answer.name]):
            return True
        if answer.span is None:
            return False
        low, high = answer.span(self.known)
        return low <= self.values[answer.name] <= high

    def _follows(self, answer: Answer) -> bool:
        """Tell whether a value is what the student's earlier values, right or wrong, lead to."""
        if answer.follows is None or answer.name not in self.values:
            return False
        own = {
            name: value
            for name, value in self.values.items()
            if name != answer.name and not self._stands_for(self.answers[name], self.known[name])
        }
        try:
            return bool(own) and self._stands_for(answer, answer.follows(self.known | own))
        except (ValueError, ArithmeticError):  # Nothing follows from such values.
            return False

    def judge(self, answer: Answer) -> tuple[bool, str]:
        """Return whether the answer earns its marks, and why."""
        given = shown(self.values[answer.name])
        is_right = self.is_right(answer)
        if not is_right and not self._follows(answer):
            return False, f"You gave {given}. {self._reason(answer)}".strip()
        basis = self.answers.get(answer.rests_on)
        if basis and not self.is_right(basis) and not self._follows(basis):
            return False, f"You gave {given}, which counts only with the right {basis.name}."
        return True, f"{given} is right." if is_right else f"{given} follows from your own values."

    def _reason(self, answer: Answer) -> str:
        for slip in self.slips:
            if slip.answer == answer.name and self._stands_for(answer, slip.value):
                return slip.feedback
        given, right = self.values[answer.name], self.case.key[answer.name]
        if isinstance(right, float) and _is_rounded(given, right):
            return "That is rounded too far: give more digits."
        return ""


def _is_rounded(given: float, right: float) -> bool:
    """Tell whether `given` is `right`, rounded or cut off at its last digit that is not zero."""
    _, digits, exponent = Decimal(repr(given)).normalize().as_tuple()
    unit = 10.0 ** int(exponent)
    if len(digits) == 1:  # 100 is no rounding of 97.3 that anybody meant
        unit = min(unit, 1.0)
    is_cut_off = 0 <= abs(right) - abs(given) < unit and given * right > 0
    return given != 0 and (abs(given - right) <= unit / 2 or is_cut_off)


def key_of(answer: Answer, case: Case) -> str:
    return shown(checked(case.key[answer.name], answer.form))


def shown(value: Any) -> str:
    return f"{value:.5g}" if isinstance(value, float) else str(value)
