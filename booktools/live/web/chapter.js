// Make a chapter a notebook: find its cells and numbers, and give each exercise a place for the answer.

(() => {
  const { Cell, Notebook, Python, Words, button, cellNode, loadScript, saveNotebook, storesOf } = window.live;
  const article = document.querySelector("article.bd-article");
  const [cells, words, numbers, solutions] = [[], new Map(), [], new Map()];
  const kindOf = (node) => (node.closest(".solution") ? "solution" : "book");

  // An answer stands where the student's notebook has it, which is in the place of the solution.
  let exercise;
  for (const node of article.querySelectorAll("div.exercise, .solution, div.answer, div.cell, [data-expression]")) {
    if (node.matches(".exercise")) {
      exercise = node;
    } else if (node.matches(".solution, .answer")) {
      const [place, inWords] = [cellNode(""), new Words({ key: `${exercise.id}:words` })];
      place.classList.add("live-answer");
      node.before(place);
      cells.push(new Cell(place, { kind: "answer", key: exercise.id, original: "" }));
      place.append(inWords.node);
      words.set(cells.at(-1), inWords);
      solutions.set(cells.at(-1), { node, title: exercise.querySelector(".caption-number").textContent.trim(), cells: [] });
    } else if (node.matches(".cell")) {
      const original = (node.dataset.source ?? node.querySelector(".cell_input pre").textContent).trimEnd();
      const twins = cells.filter((cell) => cell.original === original).length;
      cells.push(new Cell(node, { kind: kindOf(node), key: original + "\n".repeat(twins), original }));
      if (kindOf(node) === "solution") [...solutions.values()].at(-1).cells.push(cells.at(-1));
    } else {
      numbers.push({ node, expression: node.dataset.expression, kind: kindOf(node), position: cells.length });
    }
  }

  const markdown = (source) => ({ cell_type: "markdown", metadata: {}, source });
  const quoted = (code) => code.replace(/^/gm, "    ");

  /** The student's notebook with the edits and the answers. Any other edit follows as text. */
  async function save() {
    const name = location.pathname.split("/").pop().replace(/(\.html)?$/, ".ipynb");
    await loadScript(`../_saved/student-notebooks/${name}.js`);
    const blank = JSON.parse(window.bookFiles[`student-notebooks/${name}`]);
    const own = cells.filter((cell) => cell.kind !== "solution");
    const saved = blank.cells.flatMap((entry) => {
      if (entry.cell_type !== "code") return [entry];
      const cell = own.shift();
      const inWords = words.get(cell)?.source.trim();
      return [notebook.saved(cell, cell.isEdited ? {} : entry.metadata), ...(inWords ? [markdown(inWords)] : [])];
    });
    const others = {
      "Solutions that you edited": cells.filter((cell) => cell.kind === "solution" && cell.isEdited).map((cell) => cell.source),
      "Your edits to an earlier edition": window.live.earlierEdits(notebook).map(([, text]) => text),
    };
    for (const [heading, texts] of Object.entries(others)) {
      if (texts.length) saved.push(markdown(`## ${heading}`), ...texts.map((text) => markdown(quoted(text))));
    }
    saveNotebook(name, blank, saved);
  }

  const parts = { cells, words: [...words.values()], numbers, python: new Python(), save };
  const notebook = new Notebook({ place: article, stores: storesOf(location.pathname), ...parts });
  const links = document.querySelector(".notebook-links");
  links.append(" · ", button("Run this page", () => notebook.runAll(), { className: "live-link" }));
  window.live.offerEarlierEdits(notebook, links);
  window.live.offerSolutions(notebook, solutions);
  window.live.notebook = notebook;
})();
