"""The text files that a teacher saves, in whatever encoding their editor chose."""

import codecs
import unicodedata


def decoded(content: bytes) -> tuple[str, str | None]:
    """Return the text, and its encoding if that is a guess. Raise a ValueError if it is no text."""
    guess = None
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16")
    elif content.count(0) > len(content) / 8:  # UTF-16 with no mark, where letters pair with zeros
        guess = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
        text = content.decode(guess)
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            guess = "cp1252"
            text = content.decode(guess)
    if "\0" in text:
        raise ValueError("it is not text")
    return text.replace("\r\n", "\n"), guess


def tidy(text: str) -> str:
    """Drop invisible characters and collapse white space, so that a name has one spelling."""
    visible = unicodedata.normalize("NFC", text).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(visible.split())
