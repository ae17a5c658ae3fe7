"""Read and write again only the pages that have changed since the last build.

Sphinx sees a change in a page's text. It does not see one in the outputs, in a number that the page
quotes from another, or in our tools, and it forgets a warning once it has given it. So a build
leaves a record of digests, and the next does again whatever differs from that record.
"""

import gc
import hashlib
import json
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from . import glossary, reuse, running
from .pages import ROOT, is_notebook

RECORD = "record.json"  # among Sphinx's own files
# What every page depends on. The slides' text and the homework are on no page.
TOOLS = (
    "_config.yml",
    "booktools/*.py",
    "booktools/live/marks.py",
    "booktools/static/*",
    "percband_lib/**/*.py",
)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _settings(app: Sphinx) -> str:
    tools = [reuse.digest(path) for pattern in TOOLS for path in sorted(ROOT.glob(pattern))]
    chosen = {**app.config.overrides, "html_theme_options": app.config.html_theme_options}
    overrides = json.dumps(chosen, sort_keys=True, default=str)
    contents = app.config.external_site_map.as_json()
    return _digest(app.builder.name, overrides, contents, glossary.terms(), tools, reuse.packages())


class Record:
    """The digests of the last build, and those of this one."""

    def __init__(self, app: Sphinx) -> None:
        self.path = Path(app.doctreedir, RECORD)
        self.settings = _settings(app)
        self.last: dict[str, str] = {}
        self.now: dict[str, str] = {}
        if self.path.exists() and Path(app.outdir, "index.html").exists():
            stored = json.loads(self.path.read_bytes())
            self.last = stored["pages"] if stored["settings"] == self.settings else {}
        self.path.unlink(missing_ok=True)  # A build that is cut short leaves none.

    def has_changed(self, step: str, digest: str) -> bool:
        self.now[step] = digest
        return self.last.get(step) != digest

    def store(self, has_warned: bool) -> None:
        """After a warning, whatever this build did is to be done again, and so warns again."""
        pages = dict(self.now.items() & self.last.items()) if has_warned else self.now
        self.path.write_text(json.dumps({"settings": self.settings, "pages": pages}))


def _inputs(app: Sphinx, name: str) -> str:
    """Digest all that reading a page takes in: its text, the files that it includes, its run."""
    page = Path(app.env.doc2path(name))
    files = [page, *sorted(Path(app.srcdir, file) for file in app.env.dependencies.get(name, ()))]
    outputs = is_notebook(page) and reuse.current(page, running.code_of(page, app.config))
    return _digest([reuse.digest(file) for file in files], outputs)


def _clear(output: Path) -> None:
    """Remove what an earlier build wrote, which may hold pages that are now left out."""
    if "_build" in output.parts:  # which is never a folder of the user's own
        shutil.rmtree(output, ignore_errors=True)
        output.mkdir(parents=True)


def _watch(app: Sphinx) -> None:
    record, read, write = Record(app), set[str](), app.builder.write_doc

    if not record.last:
        _clear(Path(app.outdir))

    def outdated(app: Sphinx, env: Any, *changes: set[str]) -> list[str]:
        return [n for n in env.found_docs if record.has_changed(f"read {n}", _inputs(app, n))]

    def note_read(app: Sphinx, env: Any) -> list[str]:
        for name in read:
            record.last.pop(f"read {name}", None)
            record.last.pop(f"write {name}", None)
            record.now[f"read {name}"] = _inputs(app, name)
        return list(env.found_docs)  # Each page's references are resolved anew.

    def write_if_changed(docname: str, doctree: nodes.document) -> None:
        menu = [(n, title.astext()) for n, title in sorted(app.env.titles.items())]
        numbers = [app.env.toc_secnumbers.get(docname), app.env.toc_fignumbers.get(docname)]
        links = [(link.astext(), link.attributes) for link in doctree.findall(nodes.reference)]
        if record.has_changed(f"write {docname}", _digest(menu, numbers, links, doctree.astext())):
            write(docname, doctree)

    def finish(app: Sphinx, error: Exception | None) -> None:
        if error is None:
            record.store(has_warned=app._warncount > 0)

    app.connect("env-get-outdated", outdated)
    app.connect("source-read", lambda app, name, source: read.add(name))
    app.connect("env-updated", note_read)
    app.connect("build-finished", finish, priority=900)
    if app.builder.format == "html":
        app.builder.write_doc = write_if_changed  # type: ignore[method-assign]


def setup(app: Sphinx) -> None:
    """Start to watch once the settings are known."""
    # Sphinx loads a page's whole tree for each reference to it. At Python's usual threshold, the
    # search for garbage among all those nodes takes a third of a rebuild.
    gc.set_threshold(200_000)
    app.connect("builder-inited", _watch, priority=100)
