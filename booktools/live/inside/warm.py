"""Run at build time: import what the pages will, and store the bytecode of all that was loaded."""

import importlib
import importlib.util
import marshal
import sys
from pathlib import Path

from . import cells

_TYPICAL = """
import matplotlib.pyplot as plt
import percband_lib as pb
from percband_lib import book
from scipy import stats
[getattr(pb, name) for name in dir(pb)]
plt.plot([0, 1], label="$x$"); plt.legend(); plt.show()
book.table(["$x$"], [[1]])
"""
_UNCHECKED = (1).to_bytes(4, "little") + bytes(8)  # PEP 552: never compare with the source


def compile_into(folder: str) -> None:
    cells.rewind([])
    if not (found := cells.run(_TYPICAL))["ok"]:
        raise RuntimeError(found["outputs"])
    for name in "openpyxl", "percband_live.command", "percband_live.preview", "jinja2":
        importlib.import_module(name)
    for module in list(sys.modules.values()):
        spec = getattr(module, "__spec__", None)
        if not spec or not str(spec.origin).endswith(".py"):
            continue
        if ".zip/" in spec.origin:
            target = Path(folder, "stdlib", spec.origin.split(".zip/")[1] + "c")
        else:
            inside = spec.origin.split("/packages/")[1]
            target = Path(folder, "packages", importlib.util.cache_from_source(inside))
        code = marshal.dumps(spec.loader.get_code(spec.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(importlib.util.MAGIC_NUMBER + _UNCHECKED + code)
