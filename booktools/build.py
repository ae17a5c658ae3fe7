"""Build the site, the PDF, or one page alone."""

import contextlib
import io
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

import yaml
from jupyter_book.sphinx import build_sphinx
from sphinx.util.console import color_terminal, nocolor, strip_colors

from .pages import BUILD, PDF, ROOT, SITE, STUDENT_SITE


class BuildError(Exception):
    """A build failed or warned."""


def html(*, with_solutions: bool = True) -> Path:
    """Build the site, and return its first page."""
    site = SITE if with_solutions else STUDENT_SITE
    _build_strictly("html", site, with_solutions=with_solutions)
    return site / "index.html"


def pdf() -> Path:
    """Build the PDF, and return it."""
    _require_tex()
    PDF.unlink(missing_ok=True)
    _build_strictly("latex", BUILD / "latex")
    return Path(shutil.copyfile(_typeset(BUILD / "latex"), PDF))


def preview(page: Path, folder: Path, *, as_pdf: bool = False, **overrides: Any) -> Path:
    """Build one page and the bibliography in `folder`, and return the result.

    References to other pages become plain text, and any warning fails.
    """
    if as_pdf:
        _require_tex()
    root, name = "chapters/bibliography", f"chapters/{page.stem}"
    toc: dict[str, Any] = {"format": "jb-book", "root": root}
    if name != root:
        toc["parts"] = [{"caption": "Preview", "numbered": 2, "chapters": [{"file": name}]}]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "toc.yml").write_text(yaml.safe_dump(toc))
    settings = {
        "external_toc_path": str(folder / "toc.yml"),
        "external_toc_exclude_missing": False,
        "include_patterns": [f"{root}.md", f"{name}.md"],
        "with_slides": False,
        **overrides,
    }
    builder = "latex" if as_pdf else "html"
    with contextlib.redirect_stderr(io.StringIO()) as log:
        status = _sphinx(builder, folder / builder, page.parents[1], settings, quiet=True)
    if status:
        raise BuildError(f"{strip_colors(log.getvalue())}{page.name} would fail the build.")
    return _typeset(folder / builder) if as_pdf else folder / builder / f"{name}.html"


def _build_strictly(builder: str, output: Path, **overrides: Any) -> None:
    settings = {"external_toc_path": str(ROOT / "_toc.yml"), **overrides}
    # One process: two of the extensions do not support reading in parallel, and forcing it hangs.
    if _sphinx(builder, output, ROOT, settings):
        raise BuildError("The build failed. Its warnings, above, count as errors.")


def _sphinx(
    builder: str, output: Path, source: Path, settings: dict[str, Any], **options: Any
) -> bool:
    """Do what `jupyter-book build` does, and tell whether it failed."""
    # On first use Matplotlib lists the fonts and says so, which in a cell would be a warning.
    import matplotlib.font_manager  # noqa: F401

    if not color_terminal():
        nocolor()
    # The site shares Sphinx's files with `jupyter-book build`, which writes it in the same place.
    doctrees = output.parent / (".doctrees" if builder == "html" else f".doctrees-{builder}")
    status = build_sphinx(
        source,
        output,
        noconfig=True,
        doctreedir=doctrees,
        path_config=str(ROOT / "_config.yml"),
        confoverrides={"latex_individualpages": False, **settings},
        builder=builder,
        **options,
    )
    return status != 0


def _require_tex() -> None:
    for program in ("latexmk", "xelatex"):
        if not shutil.which(program):
            raise BuildError(f"The PDF needs {program}; .ci/run lists the Debian packages.")


def _typeset(folder: Path) -> Path:
    command = ["latexmk", "-pdf", "-interaction=nonstopmode", "-halt-on-error", "percband.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if run.returncode:
        errors = re.findall(r"^!.*(?:\n.*){0,6}", run.stdout, re.MULTILINE)
        raise BuildError("\n".join([*errors, f"LaTeX failed; see {folder / 'percband.log'}"]))
    return folder / "percband.pdf"
