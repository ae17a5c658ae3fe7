"""Advice is data. A message keeps the options that it names, and is worded last, for its reader.

As plain text a message is in Python's terms. The command and the analyst's page each pass their own
`Speaker`, which words an option as a flag or as a field.
"""

from collections.abc import Callable, Iterator
from typing import Any, Self

from .kinds import Strings

# In Python these remedies are another call.
_CALLS = {"pointwise=True": "pointwise_band", "distribution='none'": "distribution_free_band"}
_OF_A_LIKELIHOOD = ("distribution", "spread", "right_censored", "left_censored")


class Option(str):
    """An option, as one part of a message. With a `value` it is a remedy to try.

    The value {} stands for rows that only the user can pick.
    """

    name: str
    value: Any

    def __new__(cls, name: str, value: Any = None) -> Self:
        text = name if value in (None, {}) else f"{name}={value!r}"
        if value is not None and name in _OF_A_LIKELIHOOD and text not in _CALLS:
            text += f" in fit_likelihood{'' if name == 'spread' else ' or fit_groups'}"
        option = super().__new__(cls, _CALLS.get(text, text))
        option.name, option.value = name, value
        return option


Speaker = Callable[[Option], str]


class Message(str):
    """Text in parts, of which some are options or other messages."""

    parts: Strings

    def __new__(cls, *parts: str) -> Self:
        message = super().__new__(cls, "".join(parts))
        message.parts = parts
        return message


def pieces(text: str) -> Iterator[str]:
    """The options of a message, and the plain text between them."""
    if isinstance(text, Message):
        for part in text.parts:
            yield from pieces(part)
    else:
        yield text


def options_in(text: str) -> list[Option]:
    return [piece for piece in pieces(text) if isinstance(piece, Option)]


def worded(text: str, speak: Speaker) -> str:
    return "".join(speak(piece) if isinstance(piece, Option) else piece for piece in pieces(text))


class ArgumentError(ValueError):
    def __init__(self, *parts: str) -> None:
        super().__init__(Message(*parts))


def message_of(error: Exception) -> str:
    return error.args[0] if isinstance(error, ArgumentError) else str(error)


def refusal(name: str, *problem: str) -> ArgumentError:
    """The usual error: the argument's name, and then what is wrong with it and the remedy."""
    return ArgumentError(Option(name), " ", *problem)


def bad_value(name: str, value: Any, *remedy: str) -> ArgumentError:
    """The refusal that names an argument and its value. The remedy begins with its punctuation."""
    return refusal(
        name, f"is {value:.12g}" if isinstance(value, float) else f"is {value!r}", *remedy
    )


def needs_x(name: str) -> ArgumentError:
    return ArgumentError("There is no ", Option("x"), ", so leave out ", Option(name), ".")
