"""The entry point, and the one place where errors become a line of text."""

import io
import json
import os
import re
import sys
import textwrap
import warnings
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from ..stability._words import printable
from ._analysis import analyse
from ._arguments import parser
from ._outputs import check_outputs, write_all

# Quoted text is the user's own, and is left alone.
_KEYWORD = re.compile(
    r"'[^']*'|(?<!\S)((?:lower|upper)_limit|(?:confidence|pooling)_level)\b(?![./]\w)"
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the `percband` command and return its exit code: 0, or 2 after an error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    try:
        # The library's warnings are part of every output, so they need not be on stderr too.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            text = _run(parser().parse_args(argv))
        print(text, flush=True)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except ValueError as error:
        return _fail(_KEYWORD.sub(_as_option, str(error)))
    except Exception as error:
        return _fail(f"the analysis failed ({type(error).__name__}: {error})")
    return 0


def _run(arguments: Namespace) -> str:
    check_outputs(getattr(arguments, "file", None), plot=arguments.plot, report=arguments.report)
    analysis = analyse(arguments)
    if arguments.json:
        text = json.dumps(analysis.document(arguments.command), indent=2, allow_nan=False)
    else:
        source = textwrap.fill(
            f"Data: {analysis.source}",
            79,
            subsequent_indent="  ",
            break_long_words=False,
            break_on_hyphens=False,
        )
        text = f"{source}\n\n{analysis.summary}"
    files = {}
    if arguments.plot:
        from ._figures import result_figure

        files[arguments.plot] = result_figure(analysis, Path(arguments.plot).suffix[1:].lower())
    if arguments.report:
        from ._report import report

        files[arguments.report] = report(analysis)
    write_all(files)
    return text


def _as_option(match: re.Match[str]) -> str:
    return "--" + match[1].replace("_", "-") if match[1] else match[0]


def _fail(message: str) -> int:
    print(f"percband: error: {printable(' '.join(message.split()))}", file=sys.stderr)
    return 2
