"""Run cells so that each gives what a notebook would give, run from the top.

Before a cell runs, the page names the cells above it. `rewind` says how many of those Python has
behind it already, and the page runs the rest in order.
"""

import ast
import builtins
import linecache
import re
import sys
import traceback
from typing import Any

from .checkpoint import Checkpoint
from .display import Display
from .surroundings import note_modules

DRIVEN_FIGURES = ("book.slider", "book.studies")

_NAMESPACE: dict[str, Any] = {}  # One dictionary throughout, since functions keep hold of it.
_history: list[str | None] = []  # The code that has run. None stands for a cell that failed.
_checkpoints: dict[int, Checkpoint] = {}  # By the number of cells before each.


def rewind(above: list[str]) -> int:
    """Go back until all that has run is a beginning of `above`, and return its length."""
    if not _checkpoints:
        _NAMESPACE.update(__name__="__main__", input=_no_keyboard)
        _checkpoints[0] = Checkpoint(_NAMESPACE)
    while _history != above[: len(_history)]:
        count = max(_checkpoints)
        del _history[count:]
        # The first checkpoint holds nothing that a cell can change, so it is always intact.
        if count == 0:
            _checkpoints[0].restore()
        elif _history != above[:count] or not _checkpoints[count].restore():
            del _checkpoints[count]
            _history.append(None)
    return len(_history)


def run(source: str, is_shown: bool = True, may_return: bool = False) -> dict[str, Any]:
    """Run the next cell. Return what it shows, and whether it ran to its end.

    `may_return` says that the reader is likely to come back to the state before this cell.
    """
    if may_return and len(_history) not in _checkpoints:
        _checkpoints[len(_history)] = Checkpoint(_NAMESPACE)
    display, file, ok = Display(draws=is_shown), f"<cell {len(_history) + 1}>", True
    vars(builtins)["display"] = display.show  # As in a notebook.
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    try:
        with display.capturing():
            display.show(_execute(source, file, is_shown))
    except BaseException as error:  # Even sys.exit must end only the cell.
        display.outputs.append({"kind": "error", "text": _told(error, file)})
        ok = False
    _history.append(source if ok else None)
    note_modules(_NAMESPACE)
    return {"ok": ok, "outputs": display.outputs}


def values(expressions: list[str]) -> list[dict[str, str]]:
    """Return each number of the prose as its `text`, or else the `reason` why it has none."""
    return [_value(expression) for expression in expressions]


def _value(expression: str) -> dict[str, str]:
    try:
        text = str(eval(expression, _NAMESPACE))
    except Exception as error:
        return {"reason": f"Its formula fails ({type(error).__name__}: {error})."}
    if "nan" in re.findall("[a-z]+", text):
        return {"reason": "The cells above find no such number."}
    return {"text": text}


def _no_keyboard(prompt: str = "") -> str:
    raise RuntimeError("input() cannot be used here; put the value in the code.")


def _execute(source: str, file: str, is_shown: bool) -> Any:
    """As in a notebook, the value of the last line is shown unless a semicolon ends it."""
    tree = ast.parse(source, file)
    last = tree.body[-1] if tree.body else None
    if not isinstance(last, ast.Expr) or source.rstrip().endswith(";"):
        return exec(compile(tree, file, "exec"), _NAMESPACE)
    exec(compile(ast.Module(tree.body[:-1], []), file, "exec"), _NAMESPACE)
    if not is_shown and _is_driven_figure(last.value):
        return None  # Its frames are most of a chapter's work, and no other cell uses them.
    return eval(compile(ast.Expression(last.value), file, "eval"), _NAMESPACE)


def _is_driven_figure(expression: ast.expr) -> bool:
    return isinstance(expression, ast.Call) and ast.unparse(expression.func) in DRIVEN_FIGURES


def _told(error: BaseException, file: str) -> str:
    """The traceback through the reader's own cells, without the libraries' frames."""
    if plt := sys.modules.get("matplotlib.pyplot"):
        plt.close("all")
    frames = [
        f for f in traceback.extract_tb(error.__traceback__) if f.filename.startswith("<cell")
    ]
    text = "".join(traceback.format_list(frames[-5:]) + traceback.format_exception_only(error))
    text = re.sub(r'File "(<cell \d+>)"', lambda found: _place(found[1], file), text)
    return text.replace(", in <module>", "")


def _place(file: str, running: str) -> str:
    """The page gives its cells no numbers, so another cell is known by its first line."""
    if file == running:
        return "In this cell"
    first = next((line.strip() for line in linecache.getlines(file) if line.strip()), "")
    return f"In the cell that starts `{first}`"
