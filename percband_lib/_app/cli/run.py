"""From the arguments to the outputs, and the one place where errors become a line of text."""

import io
import json
import os
import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from percband_lib._core.advice import ArgumentError
from percband_lib._core.show import text
from percband_lib._core.show.document import as_text
from percband_lib._version import __version__
from . import band, stability, tolerance
from .arguments import Parser, add_outputs, overridden
from .outputs import check_outputs, write_all

COMMANDS = {
    "band": band.BAND,
    "tolerance": tolerance.TOLERANCE,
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
    return top


def run(argv: Sequence[str] | None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = Namespace()

    def spell(name: str) -> str:
        return as_flag(name) if name in arguments else name

    try:
        parser().parse_args(words, arguments)
        # The library's warnings are part of every output, so they need not be on stderr too.
        with warnings.catch_warnings(action="ignore"):
            print(_outputs(arguments, words), flush=True)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except ArgumentError as error:
        return _fail(error.worded(spell))
    except ValueError as error:
        return _fail(str(error))
    except Exception as error:
        return _fail(f"the analysis failed ({type(error).__name__}: {error})")
    return 0


def _outputs(arguments: Namespace, words: list[str]) -> str:
    """Write the files that were asked for, and return what is to be printed."""
    for source in ("file", "spec"):
        check_outputs(
            getattr(arguments, source, None), plot=arguments.plot, report=arguments.report
        )
    outcome = COMMANDS[arguments.command].analyse(arguments, list(overridden(arguments)))
    if arguments.json:
        shown = json.dumps(outcome.document(arguments.command), indent=2, allow_nan=False)
    else:
        shown = f"{text.paragraph('Data', outcome.source)}\n\n{as_text(outcome.report.summary)}"
    files = {}
    if arguments.plot:
        from .figures import drawn  # Matplotlib is slow to import.

        files[arguments.plot] = drawn(
            outcome.report.picture, Path(arguments.plot).suffix[1:].lower()
        )
    if arguments.report:
        from .report import report

        files[arguments.report] = report(outcome, words, arguments.title)
    write_all(files)
    return shown


def _fail(message: str) -> int:
    print(f"percband: error: {text.printable(' '.join(message.split()))}", file=sys.stderr)
    return 2
