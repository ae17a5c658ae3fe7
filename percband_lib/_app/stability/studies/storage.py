"""What the labels of storage conditions say: 25C/60%RH, 2-8 °C, "accelerated" and the like."""

import re
from collections import Counter
from collections.abc import Iterator

from percband_lib._core import ArgumentError, Option, Texts

from ...reading import Source, cells_at, each, fold, quote

ROOM, COLD = 25.0, 8.0  # °C
_WORDS = {
    r"accel|\bacc\b": 40.0,
    "intermediate": 30.0,
    "refrigerat|fridge": 5.0,
    "freezer|frozen": -20.0,
}
_NUMBER = r"(?<![\w.,])(-?\d+)(?:[.,]\d+)?"
_DEGREES = re.compile(_NUMBER + r" ?(?:(?:±|\+/-) ?\d+ ?)?(?:°|o|deg\w* ?)? ?([cf])(?![a-z])")
_WITH_HUMIDITY = re.compile(r"^t?([2-5][05]) ?(/|h|rh) ?[2-7]\d(?!\d)")  # As in 40/75.


def temperature(label: str, heading: str) -> float | None:
    """A bare number counts only under a heading that says what it is."""
    label = fold(label).replace("−", "-").replace("_", " ")
    if found := _DEGREES.search(label) or _WITH_HUMIDITY.match(label):
        return (float(found[1]) - 32) / 1.8 if found[2] == "f" else float(found[1])
    if re.search(r"temp|storage|°c|\bcond(ition)?\b", fold(heading)) and (
        found := re.match(_NUMBER, label)
    ):
        return float(found[1])
    return next((degrees for word, degrees in _WORDS.items() if re.search(word, label)), None)


def check_not_cold(source: Source) -> None:
    """The rule for room temperature would allow a refrigerated product too long a life."""
    sheet, options = source.sheet, source.options
    not_labels = {
        sheet.index(name) for names in (options.x, options.y, options.batch) for name in each(names)
    }
    for index in sheet.others(not_labels):
        for label, count in Counter(cells_at(index, source.rows)).most_common(4):
            degrees = temperature(label, sheet.heading(index))
            if degrees is not None and degrees <= COLD and 5 * count >= len(source.rows):
                raise ArgumentError(
                    f"the rows are labelled {quote(label)}, and ICH Q1E extrapolates less for cold "
                    "storage; say which it is, with ",
                    Option("storage", "fridge" if degrees > 0 else "freezer"),
                    " or another choice",
                )


def other_conditions(source: Source) -> Iterator[tuple[Texts, float | None]]:
    """Each label that `where` leaves out, and by how much it is warmer, if that can be told."""
    for name in source.options.where or {}:
        index = source.sheet.index(name)
        picked = set(cells_at(index, source.rows))
        stated = [degrees for label in picked if (degrees := temperature(label, name)) is not None]
        for label in dict.fromkeys(cells_at(index, source.not_picked)):
            if label.strip() and label not in picked:
                degrees = temperature(label, name)
                yield (
                    {name: label},
                    None if degrees is None else degrees - max(stated, default=ROOM),
                )
