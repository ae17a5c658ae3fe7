"""The library's messages and blocks, in the terms of a user who sees a form and typed no flag."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from percband_lib._app.reading import each
from percband_lib._core.advice import Option, options_in, worded
from percband_lib._core.show.document import Block, Grid, Listing, Paragraph, Warnings

Labels = dict[str, str]  # Of the form's fields, by their flags less the dashes.


class Wording:
    def __init__(
        self, labels: Labels, of_command: Callable[[Option], Option | None] = lambda option: option
    ) -> None:
        """`of_command` gives the command's option that stands for one of the library's."""
        self._labels, self._of_command = labels, of_command

    def _setting(self, option: Option) -> dict[str, Any] | None:
        """The option's field, and the texts that put its value there, if it has one."""
        own = self._of_command(option)
        if own is None or (flag := own.name.replace("_", "-")) not in self._labels:
            return None
        return {"flag": flag, "label": self._labels[flag], "texts": _texts(own.value)}

    def speak(self, option: Option) -> str:
        """Such as “Scale of x” (log)."""
        if not (setting := self._setting(option)):
            return option
        value = _shown(option.value)
        return f"“{setting['label']}”" + (value and f" ({value})")

    def message(self, text: str, may_set: bool = True) -> dict[str, Any]:
        """Its words, and for each field that it names a remedy: to set it, or else to go to it."""
        remedies = {}
        for option in options_in(text):
            remedy = option if may_set else Option(option.name)
            if setting := self._setting(remedy):
                caption = _caption(f"“{setting['label']}”", remedy.value)
                remedies[caption] = setting | {"caption": caption}
        return {"text": worded(text, self.speak), "remedies": list(remedies.values())}

    def refusal(self, text: str) -> dict[str, Any]:
        return {"error": self.message(text)}

    def blocks(self, blocks: Iterable[Block]) -> Iterator[dict[str, Any]]:
        """Those that the command prints."""
        for block in blocks:
            match block:
                case Paragraph(label, text, is_answer, advice):
                    # Such advice would lengthen a shelf life on the user's word, so no button
                    # gives that word for them.
                    said = self.message(advice, may_set=False)
                    words = {"label": label, "text": f"{text} {said['text']}".strip()}
                    yield said | words | {"kind": "answer" if is_answer else "note"}
                case Warnings(diagnostics):
                    for one in diagnostics:
                        yield self.message(one.message) | {"kind": "warning", "label": "Warning"}
                case Grid(title, rows):
                    yield {"kind": "grid", "label": title, "rows": rows}
                case Listing(title, values):
                    yield {"kind": "listing", "label": title, "rows": list(values.items())}


def _texts(value: Any) -> list[str] | None:
    """A value as the form holds it. With None, the user must choose."""
    if value is None or value == {}:
        return None
    if isinstance(value, bool):
        return ["yes"] * value
    if isinstance(value, tuple):
        return [f"{end:.12g}" for end in value]
    if isinstance(value, dict):
        ((column, kept),) = value.items()
        return [column, *map(str, each(kept))]
    return [str(value)]


def _shown(value: Any) -> str:
    if isinstance(value, bool) or not (texts := _texts(value)):
        return ""
    if isinstance(value, dict):
        return f"{texts[0]} is {' or '.join(texts[1:])}"
    return " to ".join(texts)


def _caption(field: str, value: Any) -> str:
    if isinstance(value, bool):
        return f"{'Tick' if value else 'Untick'} {field}"
    return f"Set {field}: {shown}" if (shown := _shown(value)) else f"Go to {field}"
