"""What a workbook shows for a number. openpyxl gives the format, but does not apply it."""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from .cells import is_missing, stored
from .results import below_limit

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|General|[0#?.,]+(?:E[+-]0+)?|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?)\]", re.I)
_DIGITS = re.compile(r"General|@|[.,]*[0#?].*", re.I)
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


class _Section(NamedTuple):
    condition: tuple[str, float] | None
    digits: list[str]  # each run of placeholders, such as 0.00
    before: str
    after: str
    percent: bool


def as_shown(value: float, number_format: str) -> str:
    """A number as it is shown, but not rounded. One that is dressed as "<0.05" is only text."""
    section = _applying(_sections(number_format), value)
    if section is None:
        return stored(value)
    before = section.before.strip()
    if not section.digits:
        if _stands_for(value, before, section):
            return before
        return stored(value, words=before if re.search(r"\w", before) else "")
    exact = Decimal(repr(value)).scaleb(2 if section.percent else 0).normalize()
    text = f"{section.before}{_padded(exact, section.digits)}{section.after}".strip()
    if before.startswith(tuple("<>≤≥")) or below_limit(text):
        return text
    literals = [part.strip(" ()") for part in (before, section.after)]
    is_remarked = any(below_limit(part) or re.search("[<>≤≥]", part) for part in literals)
    return stored(float(exact), text, text if is_remarked else "")


def _stands_for(value: float, words: str, section: _Section) -> bool:
    """ND, or Initial for 0, stands for the number. OOS, for a range of them, only remarks on it."""
    if re.search("[<>≤≥]", words):
        return True
    has_letters = re.search(r"[^\W\d]", words)
    names_one = not value or (section.condition is not None and section.condition[0] == "=")
    return bool(has_letters and (names_one or below_limit(words) or is_missing(words)))


def _applying(sections: list[_Section], value: float) -> _Section | None:
    """Without conditions, the sections are for positive numbers, negative ones and zero."""
    usual = [(">=", 0.0)] if len(sections) == 2 else [(">", 0.0), ("<", 0.0)]
    defaults = [*usual[: len(sections) - 1], None]
    for section, default in zip(sections, defaults, strict=True):
        condition = section.condition or default
        if condition is None or _COMPARE[condition[0]](value, condition[1]):
            return section
    return None


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[_Section]:
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    # The fourth section, or a last one with @, is for text.
    numeric = [tokens for i, tokens in enumerate(groups[:3]) if i == 0 or "@" not in tokens]
    return [_section(tokens) for tokens in numeric]


def _section(tokens: list[str]) -> _Section:
    condition, digits, before, after, typed = None, [], "", "", ""
    for token in tokens:
        if found := _CONDITION.fullmatch(token):
            condition = found[1], float(found[2])
        elif _DIGITS.fullmatch(token):
            digits.append(token)
            typed += token
        elif token[0] not in "[_*":  # These give a colour, a locale or padding.
            literal = token.strip('"').removeprefix("\\")
            before, after = (before, after + literal) if digits else (before + literal, after)
            typed += literal
    if re.match(r" *[<>≤≥]=? *[0.]*[1-9]", typed):  # In "<"0.10 the zeros are part of the limit.
        return _Section(condition, [], typed, "", False)
    if len(digits) > 1:  # a fraction, or digits among literals
        before = ""
        after = "%" if "%" in tokens else ""
    return _Section(condition, digits, before.removesuffix("-"), after, "%" in tokens)


def _padded(value: Decimal, digits: list[str]) -> str:
    """The format's zeros before and after the value's own digits: lot 007, or lot 1.10."""
    pattern = digits[0] if len(digits) == 1 and "e" not in digits[0].lower() else "0"
    least_whole, _, least_fraction = pattern.partition(".")
    whole, _, fraction = f"{value:f}".partition(".")
    fraction = fraction.ljust(least_fraction.count("0"), "0")
    return whole.zfill(least_whole.count("0")) + (f".{fraction}" if fraction else "")
