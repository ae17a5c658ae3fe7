"""Repairs that give the PDF the same numbers, titles and links as the site."""

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform


class RepairBoxes(SphinxPostTransform):
    """Mend the LaTeX of proofs, theorems and exercises."""

    default_priority = 900
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        for node in list(self.document.findall(nodes.Element)):
            if isinstance(node, nodes.admonition) and "proof" in node["classes"]:
                self._title_proof(node)
            elif isinstance(node, nodes.section) and node.get("docname") in self.env.titles:
                # sphinx-proof finds a theorem's page by its title, and trips on an apostrophe.
                node["names"].append(self.env.titles[node["docname"]].astext().lower())
            elif node.tagname == "exercise_enumerable_node":
                self._label_exercise(node)

    def _title_proof(self, box: nodes.Element) -> None:
        """Move the word "Proof" into the title bar, which would be empty."""
        text = box.next_node(nodes.Text)
        if text is not None and text.startswith("Proof."):
            text.parent.replace(text, nodes.Text(text.removeprefix("Proof.").lstrip()))
        box.insert(0, nodes.title("Proof", "Proof"))

    def _label_exercise(self, exercise: nodes.Element) -> None:
        """Add the label that references from other pages look for."""
        page, label = exercise["docname"], exercise["label"]
        number = ".".join(map(str, self.env.toc_fignumbers[page]["exercise"][label]))
        latex = rf"\numberedlabel{{{number}}}{{{page}:{label}}}"
        exercise.parent.insert(
            exercise.parent.index(exercise), nodes.raw("", latex, format="latex")
        )


class KeepUnnumbered(SphinxPostTransform):
    """Give no number to a page that has none on the site. LaTeX would count every chapter."""

    default_priority = 900
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        stop = r"\edef\numbereddepth{\arabic{secnumdepth}}\setcounter{secnumdepth}{-1}"
        resume = r"\setcounter{secnumdepth}{\numbereddepth}"
        for page in self.document.findall(addnodes.start_of_file):
            is_part = page.next_node(addnodes.start_of_file) is not None
            if not is_part and page["docname"] not in self.env.toc_secnumbers:
                page.insert(0, nodes.raw("", stop, format="latex"))
                page += nodes.raw("", resume, format="latex")


def setup(app: Sphinx) -> None:
    """Register the repairs."""
    app.add_post_transform(KeepUnnumbered)
    app.add_post_transform(RepairBoxes)

    # LaTeX counts parts as a level, so Jupyter Book asks for a depth of 2. Theorems and exercises
    # are numbered by Sphinx, at priority 500, which does not: for them the depth must be 1.
    depths = []

    def by_chapter(app: Sphinx, env: Any) -> list[str]:
        depths.append(app.config.numfig_secnum_depth)
        app.config.numfig_secnum_depth = 1
        return []

    def restore(app: Sphinx, env: Any) -> list[str]:
        app.config.numfig_secnum_depth = depths.pop()
        return []

    app.connect("env-get-updated", by_chapter, priority=400)
    app.connect("env-get-updated", restore, priority=600)
