// Which answers a homework's file would lack. The marking reads a value that is typed into `answer`
// from the code, and any other from what that cell printed.

(() => {
  const TYPED = String.raw`(-?[\d.]+(e-?\d+)?|"[^"]*"|'[^']*'|true|false|yes|no)\s*(#.*\s*)?[,)]`;

  /** The names of the answers by their problems' numbers, from the notebook's own list of forms. */
  function askedFor(cells) {
    const list = cells.map((cell) => cell.original.split("\nFORMS = ")[1]).find(Boolean) ?? "";
    const problems = [...list.matchAll(/'(\d+\.\d+)': \{([^}]*)\}/g)];
    return problems.map(([, number, forms]) => [number, [...forms.matchAll(/'(\w+)':/g)].map(([, name]) => name)]);
  }

  function gives({ source, outputs }, number, name) {
    if (!new RegExp(String.raw`\banswer\(\s*["']${number}["']`).test(source)) return false;
    const texts = (kind) => outputs.filter((output) => output.kind === kind).map(({ text }) => text).join("");
    const line = texts("stdout").split("\n").findLast((each) => each.startsWith(`${number} ${name} `));
    if (line) return line.endsWith("(right form)");
    return !/^(Syntax|Indentation)Error/m.test(texts("error")) && new RegExp(String.raw`\b${name}\s*=\s*${TYPED}`, "i").test(source);
  }

  /** Return a line for each problem that lacks something. `words` has one answer for each problem. */
  function lacking(notebook, words) {
    const saved = notebook.cells.map((cell) => ({ source: cell.source, outputs: notebook.outputsOf(cell) }));
    return askedFor(notebook.cells).flatMap(([number, names], i) => {
      const missing = names.filter((name) => !saved.some((cell) => gives(cell, number, name)));
      if (words[i]?.source.trim() === "") missing.push("the answer in words");
      return missing.length ? [`Problem ${number}: ${missing.join(", ")}`] : [];
    });
  }

  window.live.lacking = lacking;
})();
