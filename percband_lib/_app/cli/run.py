"""From the arguments to the outputs, and the one place where errors become a line of text."""

import io
import json
import os
import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from percband_lib._core import Option, message_of
from percband_lib._core.advice import Speaker, worded
from percband_lib._core.result import plain
from percband_lib._core.show import text
from percband_lib._core.show.document import as_text
from percband_lib._version import __version__

from . import band, progress, stability
from .arguments import Parser, add_outputs, as_flag
from .outcome import Request
from .outputs import check_outputs, write_all

COMMANDS = {
    "band": band.BAND,
    "tolerance": band.TOLERANCE,
    "shelf-life": stability.SHELF_LIFE,
    "study": stability.STUDY,
    "example": band.EXAMPLE,
}


def parser() -> ArgumentParser:
    top = Parser(prog="percband", description="Exact percentile bands, and shelf lives.")
    top.add_argument("--version", action="version", version=f"percband {__version__}")
    commands = top.add_subparsers(dest="command", required=True)
    for name, command in COMMANDS.items():
        options = commands.add_parser(
            name, help=command.purpose, description=f"Compute {command.purpose}."
        )
        command.add_options(options)
        add_outputs(options)
        options.set_defaults(parser=options)
    return top


def run(argv: Sequence[str] | None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = Namespace()
    speak = partial(_as_flag, arguments)
    try:
        parser().parse_args(words, arguments)
        # The library's warnings are part of every output, so they need not be on stderr too.
        with warnings.catch_warnings(action="ignore"), progress.shown():
            shown = _outputs(arguments, words, speak)
        print(shown, flush=True)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except ValueError as error:
        return _fail(worded(message_of(error), speak))
    except Exception as error:
        return _fail(f"the analysis failed ({type(error).__name__}: {error})")
    return 0


def named_by_command(arguments: Namespace, option: Option) -> Option | None:
    """The command's option that stands for one of the library's, if it has one."""
    names = {"level": "limit", "replicates": "release_replicates", "factors": "factor"}
    if "release_at" in arguments:
        names["at"] = "release_at"
    if getattr(arguments, "proportion_below", None) is not None:
        names["limit"] = "proportion_below"
    name = names.get(option.name, option.name)
    return Option(name, option.value) if name in arguments else None


def _as_flag(arguments: Namespace, option: Option) -> str:
    own = named_by_command(arguments, option)
    return as_flag(own) if own else option


def _outputs(arguments: Namespace, words: list[str], speak: Speaker) -> str:
    """Write the files that were asked for, and return what is to be printed."""
    sources = [getattr(arguments, name, "") for name in ("file", "spec")]
    check_outputs(sources, arguments.plot, arguments.report)
    outcome = COMMANDS[arguments.command].analyse(Request(arguments))
    if arguments.json:
        shown = json.dumps(plain(outcome.document, speak), indent=2)
    else:
        shown = f"{text.paragraph('Data', outcome.source)}\n\n{as_text(outcome.summary, speak)}"
    files = {}
    progress.STEPS.info("writing")
    if arguments.plot:
        from .figures import drawn  # Matplotlib is slow to import.

        files[arguments.plot] = drawn(outcome.picture, Path(arguments.plot).suffix[1:].lower())
    if arguments.report:
        from .report import report

        files[arguments.report] = report(outcome, words, arguments.title, speak)
    write_all(files)
    return shown


def _fail(message: str) -> int:
    print(f"percband: error: {text.printable(' '.join(message.split()))}", file=sys.stderr)
    return 2
