"""The text files that a teacher saves, in whatever encoding their editor chose."""

import unicodedata

from bs4 import UnicodeDammit


def decoded(content: bytes) -> tuple[str, str | None]:
    """Return the text, and its encoding if that is a guess. Raise a ValueError if it is no text."""
    found = UnicodeDammit(content, user_encodings=["utf-8", "cp1252"])
    text, encoding = found.unicode_markup or "", found.original_encoding or "utf-8"
    if "\0" in text or not encoding.startswith(("utf", "cp1252")):
        raise ValueError("it is not text")
    return text.replace("\r\n", "\n"), None if encoding.startswith("utf") else encoding


def tidy(text: str) -> str:
    """Drop invisible characters and collapse white space, so that a name has one spelling."""
    visible = unicodedata.normalize("NFC", text).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(visible.split())
