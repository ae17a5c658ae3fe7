// A page of cells as one notebook: the bar, the keys, the queue of runs, and the stored edits.

(() => {
  const { Runner, Stopped, Store, button, element, reporter } = window.live;
  const PROSE_NOTE = "Prose and captions describe the book's own inputs.";
  const key = (text) => element("kbd", {}, ` (${text})`);

  class Notebook {
    #waiting = [];
    #running = null;

    /** `stores` hold the edits and the halts, and `save` is what the bar's last button does. */
    constructor({ place, stores, cells, words, numbers, python, save }) {
      Object.assign(this, { cells, python, editable: [...cells, ...words], hasProse: numbers.length > 0 });
      this.store = stores.edits;
      this.#addBar(place, save);
      python.report = this.say;
      this.runner = new Runner({ cells, numbers, python, halts: stores.halts, say: this.say });

      place.addEventListener("live-edit", ({ detail }) => this.edited(detail));
      place.addEventListener("live-run", ({ detail }) => this.run([detail]));
      document.addEventListener("keydown", (event) => this.#key(event));
      window.addEventListener("storage", ({ key, oldValue }) => {
        if (key === this.store.name) this.#recall("This page was edited in another tab.", Store.parse(oldValue));
      });
      this.#recall("Your earlier edits are back.", new Map());
    }

    #addBar(place, save) {
      const [status, progress] = [element("span", { role: "status" }), element("progress", { hidden: true, ariaLabel: "Progress" })];
      this.say = reporter(status, progress);
      this.runButton = button("Run all", () => this.runAll());
      this.runButton.append(key("Ctrl+Shift+Enter"));
      this.stopButton = button("Stop", () => this.python.stop(), { disabled: true });
      this.stopButton.append(key("Esc"));
      this.proseNote = element("small", { hidden: true }, PROSE_NOTE);
      this.bar = element("div", { className: "live-bar", hidden: true, role: "toolbar", ariaLabel: "Run this page" });
      this.bar.append(this.runButton, this.stopButton, button("Reset", () => this.#reset()), button("Save as a notebook", save));
      this.bar.append(progress, status, this.proseNote);
      place.append(this.bar);
    }

    #key(event) {
      if (event.key === "Escape" && this.#running && !event.target.closest("dialog, .bd-search")) this.python.stop();
      if (event.key === "Enter" && event.shiftKey && (event.ctrlKey || event.metaKey)) {
        event.preventDefault();
        this.runAll();
      }
    }

    refresh() {
      this.bar.hidden = false;
      this.proseNote.hidden = !(this.hasProse && this.cells.some((cell) => cell.isEdited && !cell.isAnswer));
      this.runner.refresh();
    }

    edited(cell) {
      const isKept = this.store.write(cell.key, cell.isEdited ? cell.source : null);
      if (!isKept) this.say("This browser will not keep your edits. Save them as a notebook.");
      else if (!this.#running) this.say("");
      this.refresh();
    }

    /** Take up the stored edits that differ from those stored `before`. */
    #recall(message, before) {
      const edits = this.store.read();
      const changed = this.editable.filter((cell) => edits.get(cell.key) !== before.get(cell.key));
      for (const cell of changed) cell.load(edits.get(cell.key) ?? cell.original);
      if (changed.length) this.say(message);
      if (changed.length || this.cells.some((cell) => this.runner.haltOf(cell))) this.refresh();
    }

    async #reset() {
      const changed = this.editable.filter((cell) => cell.isEdited);
      if (changed.length && !confirm("Discard your edits and answers on this page?")) return;
      if (changed.length || this.#running) this.python.stop(); // An edit may have changed a library.
      await this.#running;
      for (const cell of this.editable) cell.reset();
      for (const cell of changed) this.store.write(cell.key, null);
      this.runner.reset();
      this.refresh();
      this.say("The page is as it began.");
    }

    /** An answer that was stopped waits for its own button. A solution runs only if it is out of date. */
    runAll() {
      const { runner } = this;
      const isDue = (cell) => !cell.isAnswer || (cell.source.trim() && runner.haltOf(cell) !== "was stopped");
      const own = this.cells.filter((cell) => cell.kind !== "solution" && isDue(cell));
      const solutions = this.cells.filter((cell) => cell.kind === "solution" && !runner.isCurrent(cell));
      return this.run([...own, ...solutions]);
    }

    /** Run these cells, after any that are waiting. The promise is kept when none is left. */
    run(cells) {
      this.refresh();
      this.#waiting.push(...cells.map((cell) => ({ cell, isAlone: cells.length === 1 })));
      this.#running ??= this.#work().finally(() => {
        this.#waiting.length = 0;
        this.#running = null;
        if (document.activeElement === this.stopButton) this.runButton.focus({ preventScroll: true });
        this.stopButton.disabled = true;
        this.refresh();
      });
      return this.#running;
    }

    async #work() {
      this.stopButton.disabled = false;
      this.say("Running…", null);
      const halted = new Set();
      try {
        while (this.#waiting.length) {
          const { cell, isAlone, isEffect } = this.#waiting.shift();
          const obstacle = await this.runner.run(cell, isAlone);
          if (obstacle) halted.add(obstacle);
          else if (isEffect) cell.outputs.place.scrollIntoView({ block: "nearest" });
          else if (isAlone) this.#waiting.unshift(...this.#showing(cell).map((next) => ({ cell: next, isAlone, isEffect: true })));
          if (obstacle && !obstacle.isAnswer) this.#waiting = this.#waiting.filter((next) => !this.runner.above(next.cell).includes(obstacle));
        }
        this.say(this.#outcome([...halted]));
      } catch (error) {
        const kept = this.editable.some((cell) => cell.isEdited) ? " Your edits are kept." : "";
        this.say(error instanceof Stopped ? `Stopped.${kept}` : `Python failed: ${error.message}`);
        return; // The page stays where the reader has put it.
      }
      if (halted.size) await this.#scrollTo([...halted][0]);
    }

    /** A cell of inputs shows nothing itself. Return the next that shows their effect, if it is due. */
    #showing(cell) {
      const shows = (each) => each.outputs.place.childElementCount > 0;
      if (cell.kind !== "book" || shows(cell)) return [];
      const next = this.cells.slice(cell.position).find((each) => each.kind === "book" && shows(each));
      return next && !this.runner.isCurrent(next) ? [next] : [];
    }

    #outcome(halted) {
      if (halted.length > 1) return `${halted.length} cells failed. Each has a note under it.`;
      if (halted.length) return `A cell ${this.runner.haltOf(halted[0]) ?? "failed"}. It has a note under it.`;
      const leftOut = this.cells.filter((cell) => cell.isAnswer && this.runner.haltOf(cell)).length;
      const without = `, without ${leftOut === 1 ? "an answer" : `${leftOut} answers`} that failed or that you stopped`;
      const isBehind = this.cells.some((cell) => cell.node.matches(".live-stale"));
      return `Done${leftOut ? without : ""}.${isBehind ? " Run all updates the rest of the page." : ""}`;
    }

    async #scrollTo(cell) {
      cell.reveal();
      await Promise.allSettled([...cell.node.querySelectorAll("img")].map((image) => image.decode()));
      (cell.node.querySelector(".traceback") ?? cell.note).scrollIntoView({ block: "nearest" });
    }

    /** What a cell has shown, if that is up to date. */
    outputsOf(cell) {
      return (this.runner.isCurrent(cell) && this.runner.haltOf(cell) !== "was stopped" && cell.outputs.shown) || [];
    }

    /** A cell as a notebook file holds it. */
    saved(cell, metadata = {}) {
      const outputs = this.outputsOf(cell).flatMap(savedOutput);
      const tags = (metadata.tags ?? []).filter((tag) => tag !== "skip-execution");
      if (cell.isAnswer && this.runner.haltOf(cell)) tags.push("skip-execution");
      return { cell_type: "code", metadata: { ...metadata, tags }, execution_count: null, source: cell.source, outputs };
    }
  }

  function savedOutput({ kind, text, html, png, width }) {
    if (kind === "stdout") return [{ output_type: "stream", name: kind, text }];
    if (kind === "stderr" || kind === "error") return [];
    if (png) return [{ output_type: "display_data", data: { "image/png": png }, metadata: { "image/png": { width } } }];
    const data = { "text/plain": text, ...(html && { "text/html": html }) };
    return [{ output_type: "execute_result", execution_count: null, data, metadata: {} }];
  }

  function saveNotebook(name, notebook, cells) {
    const numbered = cells.map((cell, i) => ({ ...cell, id: `c${i}` }));
    const text = JSON.stringify({ ...notebook, nbformat: 4, nbformat_minor: 5, cells: numbered }, null, 1);
    window.live.save(name, text, "application/x-ipynb+json");
  }

  Object.assign(window.live, { Notebook, saveNotebook });
})();
