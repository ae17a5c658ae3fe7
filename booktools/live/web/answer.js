// Draw a result from the library's blocks: the answer, then the figure, and then the rest.

(() => {
  const { button, element, save } = window.live;
  const $ = (id) => document.getElementById(id);

  /** A button for each remedy. `follow` does what one says. */
  const offers = (remedies, follow) => remedies.flatMap((remedy) => [" ", button(remedy.caption, () => follow(remedy), { className: "remedy" })]);

  function table({ kind, label, rows }) {
    const isHeading = (i, j) => (kind === "grid" ? i : j) === 0;
    const body = rows.map((cells, i) => element("tr", {}, ...cells.map((text, j) => element(isHeading(i, j) ? "th" : "td", {}, text))));
    return element("div", { className: "scrolls", tabIndex: 0 }, element("table", { className: kind }, element("caption", {}, label), ...body));
  }

  function drawBlock(block, follow) {
    if (block.rows) return table(block);
    return element("p", { className: block.kind }, element("strong", {}, `${block.label}: `), block.text, ...offers(block.remedies, follow));
  }

  function drawAnswer({ blocks, commands, files, figure, specification }, follow) {
    const answers = blocks.filter(({ kind }) => kind === "answer");
    const count = blocks.filter(({ kind }) => kind === "warning").length;
    const caution = count ? element("p", { className: "caution" }, `Read the ${count > 1 ? `${count} warnings` : "warning"} under the figure.`) : "";
    $("answer").replaceChildren(...answers.map((block) => drawBlock(block, follow)), caution);
    $("figure").src = `data:image/svg+xml;base64,${files[figure]}`;
    $("summary").replaceChildren(...blocks.filter((block) => !answers.includes(block)).map((block) => drawBlock(block, follow)));
    $("beside").textContent = specification ? `your file and ${specification}, which you can save above` : "your file";
    $("command").replaceChildren(...commands.flatMap(([shell, line]) => [element("small", {}, shell), element("pre", {}, line)]));
    const bytesOf = (content) => Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
    const saver = ([name, content]) => [button(`Save ${name}`, () => save(name, bytesOf(content), "application/octet-stream")), " "];
    $("saves").replaceChildren(...Object.entries(files).flatMap(saver));
  }

  Object.assign(window.live, { drawAnswer, offers });
})();
