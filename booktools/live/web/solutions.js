// A student who falls behind may take over a solution. Answers do not see a solution's names
// otherwise, since the saved notebook has no solutions.

(() => {
  const { button, element } = window.live;

  /** `solutions` has, for each answer, its exercise's title and the cells of its solution. */
  function offerSolutions(notebook, solutions) {
    function copy(answer) {
      const code = solutions.get(answer).cells.map((cell) => cell.source).join("\n\n");
      const own = answer.source.replace(code, "").trim();
      const attempt = own && `${own.replace(/^(?!#)/gm, "# ")}\n\n`; // Nothing of theirs is lost.
      answer.load(attempt + code);
      notebook.edited(answer);
    }

    for (const [answer, { node, cells }] of solutions) {
      if (!cells.length) continue;
      const take = button("Copy the solution into my answer", () => {
        copy(answer);
        answer.editor.focus();
        notebook.run([answer]);
      });
      node.append(element("div", { className: "live-tools" }, take));
    }

    /** If a cell failed for want of a name that an earlier solution defines, say so. */
    notebook.runner.remedyFor = (cell) => {
      const error = cell.outputs.shown?.find(({ kind }) => kind === "error")?.text;
      const name = error?.match(/^NameError: name '(\w+)'/m)?.[1];
      if (!cell.isAnswer || !name) return [];
      const defines = new RegExp(String.raw`^(def ${name}\(|([\w, ]*, )?${name}(, [\w, ]*)? = )`, "m");
      const earlier = [...solutions].filter(([answer]) => answer.position < cell.position);
      const [answer, { title }] = earlier.find(([, { cells }]) => cells.some(({ source }) => defines.test(source))) ?? [null, {}];
      if (!answer || solutions.get(answer).cells.every(({ source }) => answer.source.includes(source))) return [];
      const take = button(`Copy it into my answer to ${title}`, () => {
        copy(answer);
        notebook.run([cell]);
      });
      return [" ", element("code", {}, name), ` is defined only in the solution of ${title}. `, take];
    };
  }

  window.live.offerSolutions = offerSolutions;
})();
