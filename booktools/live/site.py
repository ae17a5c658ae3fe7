"""Copy the built site, and add the runtime, the editor and the analyst's page."""

import ast
import json
import shutil
import sys
from pathlib import Path

import jinja2
from bs4 import BeautifulSoup

from percband_lib._app.reading.sheet import MAX_BYTES

from ..pages import BUILD, CHAPTERS, cells, is_notebook
from ..running import steps
from . import bytecode, credits, form, marks, packing, runtime
from .examples import examples

WEB = Path(__file__).with_name("web")
CACHE = BUILD / f"pyodide-{runtime.VERSION}"
_SCRIPTS = ("python.js", "outputs.js", "cell.js", "store.js", "runner.js", "notebook.js")
_MENU = {"analyse": "Analyse your file", "homework": "Homework", "licences": "Licences"}
_AVAILABLE = {"matplotlib", "numpy", "percband_lib", "scipy", "openpyxl", *sys.stdlib_module_names}


def fetch(pyodide: Path | None) -> packing.Files:
    """Return the runtime, from the user's folder or else from its makers."""
    pinned = runtime.pins()
    return runtime.from_folder(pyodide, pinned) if pyodide else runtime.download(CACHE, pinned)


def build(site: Path, files: packing.Files) -> Path:
    """Build the live book beside `site`, and return its first page."""
    if not (site / "index.html").is_file():
        raise runtime.LiveError(f"{site} holds no site; build the book first.")
    target = site.with_name("live")
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(site, target)
    own = target / "_live"
    shutil.copytree(WEB, own, ignore=shutil.ignore_patterns("*.html", "worker.js"))
    packages = list(packing.packages(files))
    _write_runtime(own / "runtime", files, packages)
    declared = {"fields": form.fields(), "ownParts": form.OWN_PARTS, "examples": examples()}
    (own / "options.js").write_text(f"window.liveOptions = {json.dumps(declared)};\n", "utf-8")

    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(WEB), autoescape=True, undefined=jinja2.StrictUndefined
    )
    facts = {
        "packages": packages,
        "scripts": _SCRIPTS,
        "works": credits.WORKS,
        "version": runtime.VERSION,
        "most_bytes": MAX_BYTES,
    }
    for name in "analyse.html", "homework.html", "licences.html":
        (target / name).write_text(templates.get_template(name).render(facts), "utf-8")
    for page in (target / "chapters").glob("*.html"):
        make_live(page, CHAPTERS / f"{page.stem}.md")
    (target / ".nojekyll").touch()  # Without it, GitHub Pages drops the folders that start with _.
    return target / "index.html"


def _write_runtime(folder: Path, files: packing.Files, packages: list[packing.Package]) -> None:
    core = {name: content for name, content in files.items() if not name.endswith(".whl")}
    groups = {package.name: package.files for package in packages} | {
        "percband": packing.own_files()
    }
    if node := shutil.which("node"):
        everything = {path: content for group in groups.values() for path, content in group.items()}
        core[bytecode.STDLIB], groups["bytecode"] = bytecode.compiled(node, core, everything)
    else:
        print("Node.js was not found, so Python will take about twice as long to start.")
    assets = packing.write_assets(folder, {"core": core} | groups)
    index = {"source": (WEB / "worker.js").read_text("utf-8"), "assets": assets}
    (folder / "index.js").write_text(f"window.liveRuntime = {json.dumps(index)};\n", "utf-8")


def make_live(path: Path, source: Path) -> None:
    """Add the menu to a built page, and the editor if its source has code that can run."""
    page = BeautifulSoup(path.read_text("utf-8"), "html.parser")
    head, menu = page.select("head")[0], page.select("nav.bd-links")[0]
    links = "".join(f'<a href="../{name}.html">{text}</a>' for name, text in _MENU.items())
    menu.insert(0, BeautifulSoup(f'<p class="live-menu">{links}</p>', "html.parser"))
    head.append(page.new_tag("link", rel="stylesheet", href="../_live/cells.css"))
    if source.is_file() and is_notebook(source):
        if missing := _imports(source) - _AVAILABLE:
            note = f" · It needs {' and '.join(sorted(missing))}, so it cannot be run in a browser."
            page.select(".notebook-links")[0].append(note)
        else:
            _add_hidden_code(page, source)
            for script in (*_SCRIPTS, "earlier.js", "solutions.js", "chapter.js"):
                head.append(page.new_tag("script", src=f"../_live/{script}", defer=""))
    path.write_text(str(page), "utf-8")


def _imports(source: Path) -> set[str]:
    """Return the packages that a page's cells import. Its checks never run in a browser."""
    found = set()
    for step in steps(source):
        for node in [] if step.is_check else ast.walk(ast.parse(step.source.strip())):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                found.add(str(node.module))
    return {name.split(".")[0] for name in found}


def _add_hidden_code(page: BeautifulSoup, source: Path) -> None:
    """Give each number of the prose its expression, and each cell that shows no code its code."""
    for expression in {step.source for step in steps(source) if step.in_prose}:
        for number in page.find_all(class_=marks.mark(expression)):
            number["data-expression"] = expression.strip()
    for index, cell in enumerate(cells(source)):
        for node in page.find_all("div", class_=f"cell-{index}"):
            if not node.select(".cell_input"):
                node["data-source"] = cell.source
