"""Homework: notebooks with each student's own data, a key for the teacher, and their marking.

_problem, _lecture1 to _lecture5   what a problem is; each lecture's problems
_course                            the problems that are set, drawn and solved for a student
_text, _roster                     a teacher's text files; who the students are
_form, _identity, _notebook        the check of an answer's form; whose a notebook is; its cells
_writing                           a whole set, and its key
_files, _uploaders, _submissions   what was handed in, by whom, and which version counts
_answers, _issued, _scoring        what a notebook says; the data that it was given; its marks
_written, _results, _marking       the pages of judgements; the table and feedback; the whole run
"""

from ._course import PROBLEMS, course, draw
from ._marking import mark
from ._problem import YES_OR_NO, Answer, HomeworkError, Problem, Slip
from ._roster import roster
from ._writing import write

__all__ = [
    "PROBLEMS",
    "YES_OR_NO",
    "Answer",
    "HomeworkError",
    "Problem",
    "Slip",
    "course",
    "draw",
    "mark",
    "roster",
    "write",
]
