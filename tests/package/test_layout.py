"""The library's arrangement: three parts, imports that run one way, and a true reading order."""

import ast
import graphlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

import percband_lib as pb

LIBRARY = Path(pb.__file__).parent
CORE = LIBRARY / "_core"
# A part may import only from the layers above its own.
LAYERS = [
    ["_version", "_core"],
    ["_extensions", "datasets", "theory", "book"],
    ["_app"],
    ["stability"],
    ["__init__", "__main__"],
]
LAYER = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}


def imports(file):
    """The library's files that this one imports anywhere, if only for their types."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and (node.level or "percband_lib" in node.module):
            start = file.parents[node.level - 1] if node.level else LIBRARY.parent
            source = start.joinpath(*(node.module or "").split("."))
            for alias in node.names:
                places = (source / alias.name, source)
                files = [f for p in places for f in (p.with_suffix(".py"), p / "__init__.py")]
                yield next(found for found in files if found.exists())


def part(file):
    return Path(file.relative_to(LIBRARY).parts[0]).stem


GRAPH = {file: set(imports(file)) for file in LIBRARY.rglob("*.py")}


def test_the_top_has_a_dozen_entries_at_most():
    assert len({part(file) for file in GRAPH} | {"py.typed"}) <= 12


def test_the_paper_s_band_loads_the_core_alone():
    script = """
import sys, percband_lib as pb
data = pb.datasets.ruberg_hsu()
print(pb.percentile_band(pb.fit_linear(data.x, data.y), quantile=0.05, domain=(0, 2)))
print(*sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "percband_lib._core" in run.stdout
    assert not re.search(r"\._extensions|\._app| (matplotlib|pandas|jinja2)\b", run.stdout)


def test_imports_make_no_circle():
    graphlib.TopologicalSorter(GRAPH).prepare()
    with pytest.raises(graphlib.CycleError):  # The graph does hold the edges that would close one.
        back = {CORE / "checks.py": {CORE / "bands" / "percentile.py"}}
        graphlib.TopologicalSorter(GRAPH | back).prepare()


def test_imports_run_down_the_layers():
    edges = {(part(file), part(other)) for file, others in GRAPH.items() for other in others}
    assert not [(a, b) for a, b in edges if a != b and LAYER[a] <= LAYER[b]]


def test_the_search_and_the_two_integrators_are_strangers():
    engine = CORE / "engine"
    folders = {found.parent.name for found in GRAPH[engine / "search.py"]}
    assert folders == {"_core", "engine", "tuning"}
    for one, other in ("line", "rays"), ("rays", "line"):
        used = {found.parent for file in (engine / one).glob("*.py") for found in GRAPH[file]}
        assert engine / other not in used


def test_the_reading_order_is_true():
    def reached(file):
        """What a file imports, looking through the packages' own lists of names."""
        for other in GRAPH[file]:
            yield from reached(other) if other.name == "__init__.py" else [other]

    path = [CORE / name for name in re.findall(r"^ +(\S+\.py) ", pb.__doc__, re.MULTILINE)]
    assert path[0].name == "design.py" and path[-1].name == "percentile.py"
    for position, file in enumerate(path):
        assert not set(reached(file)) & set(path[position:]), file


def test_every_public_name_is_found_and_no_other():
    assert all(getattr(pb, name) is not None for name in dir(pb))
    with pytest.raises(AttributeError, match="no attribute 'band'"):
        _ = pb.band
