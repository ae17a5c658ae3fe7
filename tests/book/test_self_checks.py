"""A reader who knows nothing must not be able to pass the self-checks by their looks."""

import re
from typing import NamedTuple

import numpy as np
import pytest

from booktools.pages import course_pages


class Question(NamedTuple):
    choices: list[str]
    right: int


def questions(text):
    for box in re.findall(r"^:::\{self-check\}(.*?)\n:::", text, re.DOTALL | re.MULTILINE):
        choices, verdicts = zip(*re.findall(r"^(.+)\n: (Right|No)\.", box, re.M), strict=True)
        yield Question(list(choices), verdicts.index("Right"))


def lengths(choices):
    """As the reader sees them, where a TeX command is one letter and its marks are none."""
    return np.array([len(re.sub(r"[$^_{}]", "", re.sub(r"\\[a-zA-Z]+", "x", c))) for c in choices])


# Each guess says which choices it would take. Among several, it takes one at random.
GUESSES = {
    "longest": lambda choices: lengths(choices) == lengths(choices).max(),
    "shortest": lambda choices: lengths(choices) == lengths(choices).min(),
    "first": lambda choices: np.arange(len(choices)) == 0,
    "second": lambda choices: np.arange(len(choices)) == 1,
    "last": lambda choices: np.arange(len(choices)) == len(choices) - 1,
}


def advantage(guess, asked):
    """By how many standard deviations the guess beats a choice made at random."""
    score = sum(guess(q.choices)[q.right] / guess(q.choices).sum() for q in asked)
    chances = np.array([1 / len(q.choices) for q in asked])
    return (score - chances.sum()) / np.sqrt(np.sum(chances * (1 - chances)))


@pytest.mark.parametrize("name", GUESSES)
def test_a_guess_by_length_or_place_does_no_better_than_chance(name):
    asked = [q for page in course_pages() for q in questions(page.read_text("utf-8"))]
    assert advantage(GUESSES[name], asked) < 1


def test_a_telltale_answer_is_noticed():
    box = ":::{self-check}\nWhy?\n\nShort\n: No. Wrong.\n\nA longer choice\n: Right. Yes.\n:::\n"
    asked = list(questions(box * 10))
    noticed = {name for name, guess in GUESSES.items() if advantage(guess, asked) >= 1}
    assert noticed == {"longest", "second", "last"}
