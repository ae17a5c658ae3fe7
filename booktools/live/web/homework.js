// Open a homework notebook, run it, and save it for marking. Of the file, only its text is shown.

(() => {
  const { Cell, Notebook, Python, Stopped, Words, Work, button, cellNode, element, lacking, reporter, saveNotebook } = window.live;
  const $ = (id) => document.getElementById(id);
  const MOST_BYTES = 50e6;
  const PROMPT = "*Your answer in words.*";
  const say = reporter($("status"), $("progress"));
  const python = new Python(say);
  const hasTag = (entry, tag) => entry.metadata.tags?.includes(tag) ?? false;
  let notebook = null;
  let isOpening = false;
  let isSaved = true;

  /** The notebook without its outputs, and with each source as one text. */
  function parse(name, text) {
    try {
      const { metadata = {}, cells } = JSON.parse(text);
      const bare = cells.map(({ cell_type, source, metadata = {}, attachments }) => (
        { cell_type, metadata, attachments, source: [source].flat().join("").replace(/\r\n?/g, "\n") }
      ));
      return { metadata, cells: bare };
    } catch {
      throw new Error(`${name} is not a notebook. Choose the file whose name ends in .ipynb.`);
    }
  }

  function partOf(entry, index, html) {
    const key = String(index);
    if (entry.cell_type === "code") {
      const kind = hasTag(entry, "given") ? "book" : "answer";
      const node = cellNode(entry.source);
      const cell = new Cell(node, { kind, key, original: entry.source });
      node.classList.toggle("live-answer", cell.isAnswer);
      if (entry.metadata.jupyter?.source_hidden) node.prepend(element("details", {}, element("summary", {}, "Show the code"), cell.input));
      return cell;
    }
    if (hasTag(entry, "words")) return new Words({ key, original: entry.source.replace(PROMPT, "").trim() });
    return { node: element("div", { innerHTML: html }) };
  }

  async function show(work) {
    const { name, file } = work;
    const texts = file.cells.map((entry) => (entry.cell_type === "code" ? "" : entry.source));
    const prose = await python.call("display.prose", { texts });
    const parts = file.cells.map((entry, index) => partOf(entry, index, prose[index]));
    const [cells, words] = [Cell, Words].map((type) => parts.filter((part) => part instanceof type));

    // The marks come from what the answers printed, so they are run first.
    async function save() {
      await notebook.runAll();
      const missing = lacking(notebook, words);
      if (missing.length && !confirm(`The file would lack these answers.\n\n${missing.join("\n")}\n\nSave it anyway?`)) return;
      const saved = file.cells.map((entry, index) => {
        if (parts[index] instanceof Cell) return notebook.saved(parts[index], entry.metadata);
        return { ...entry, source: parts[index].source ?? entry.source };
      });
      saveNotebook(name, file, saved);
      isSaved = true;
    }

    const place = document.querySelector("main");
    if (work.isKept) work.keep(true); // which notes the date
    place.append(...parts.map((part) => part.node));
    notebook = window.live.notebook = new Notebook({ place, stores: work.stores, cells, words, numbers: [], python, save });
    notebook.refresh();
    place.addEventListener("live-edit", () => {
      isSaved = false;
    });
    window.addEventListener("beforeunload", (event) => isSaved || work.isKept || event.preventDefault());
    $("keep").checked = work.isKept;
    $("keep").onchange = () => {
      if (!work.keep($("keep").checked)) notebook.say("This browser will not keep your work. Save it as a notebook.");
      $("keep").checked = work.isKept;
    };
    $("keeping").hidden = false;
    $("opening").hidden = true;
    $("another").hidden = false;
    document.title = name;
    window.MathJax.typesetPromise([...place.querySelectorAll(".math")]);
  }

  async function attempt(job) {
    if (notebook || isOpening) return;
    isOpening = true;
    $("fault").textContent = "";
    try {
      await job();
    } catch (error) {
      if (!(error instanceof Stopped)) $("fault").textContent = error.message;
      say("");
    } finally {
      isOpening = false;
      $("file").value = "";
    }
  }

  function open(chosen) {
    return attempt(async () => {
      if (chosen.size > MOST_BYTES) throw new Error(`${chosen.name} is too large for a notebook. Clear its outputs, and save it again.`);
      await show(new Work(chosen.name, parse(chosen.name, await chosen.text())));
    });
  }

  for (const work of Work.kept()) {
    const entry = element("li", {}, button(work.name, () => attempt(() => show(work))), ` last opened ${work.date} `);
    const remove = () => {
      if (!confirm(`Remove ${work.name} and its answers from this browser?`)) return;
      work.keep(false);
      entry.remove();
      $("kept").hidden = !$("kept").querySelector("li");
    };
    entry.append(button("Remove", remove));
    $("kept").hidden = false;
    $("kept").querySelector("ul").prepend(entry);
  }
  // The Back button must not bring back a page that is full of somebody's answers.
  window.addEventListener("pageshow", (event) => event.persisted && location.reload());
  $("file").onchange = ({ target }) => target.files.length && open(target.files[0]);
  document.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  document.ondrop = (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    open(event.dataTransfer.files[0]);
  };
})();
