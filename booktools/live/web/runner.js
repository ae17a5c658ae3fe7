// The one rule: a cell gives what the saved notebook would give, run from the top.
//
// That notebook has the book's cells and the reader's answers. A solution runs as in the notebook
// with the solutions, which has no answers. An answer that failed or was stopped is left out.
// A step's *recipe* lists what differs from the book, in it and above it. What the page shows is
// out of date when it came from another recipe.

(() => {
  const { Stopped } = window.live;
  const AS_IN_THE_BOOK = "[]";
  const OUT_OF_DATE = "Out of date: this cell, or one above it, has changed.";

  /** What a run printed, without the addresses that differ each time. */
  function textOf(outputs) {
    const texts = outputs.filter(({ kind }) => kind === "stdout" || kind === "value");
    return texts.map(({ text }) => text.replace(/ at 0x\w+/g, "")).join("");
  }

  class Runner {
    /** A number of the prose has its `node`, `expression`, `kind`, and the count of cells above it. */
    constructor({ cells, numbers, python, halts, say }) {
      Object.assign(this, { cells, numbers, python, halts, say });
      const stored = halts.read();
      cells.forEach((cell, position) => {
        const halt = stored.has(cell.key) ? JSON.parse(stored.get(cell.key)) : null;
        Object.assign(cell, { position, halt, draw: 0, shown: AS_IN_THE_BOOK });
        cell.isDriven = Boolean(cell.node.querySelector("pb-figure"));
      });
      for (const number of numbers) Object.assign(number, { shown: AS_IN_THE_BOOK, original: number.node.textContent });
    }

    /** The cells that run before a step, in order. */
    above(step) {
      const isSeen = (cell) => {
        if (cell.kind === "book") return true;
        if (step.kind === "solution") return cell.kind === "solution";
        return cell.isAnswer && cell.source.trim() && !this.haltOf(cell);
      };
      return this.cells.slice(0, step.position).filter(isSeen);
    }

    recipe(step) {
      const changed = [...this.above(step), step].filter((cell) => cell.isEdited || cell.draw || (cell.isAnswer && cell.source));
      return JSON.stringify(changed.map((cell) => [cell.position, cell.source, cell.draw]));
    }

    isCurrent(step) {
      return step.shown === this.recipe(step);
    }

    /** "failed" or "was stopped", for as long as the code that may be to blame is the same. */
    haltOf(cell) {
      return cell.halt && cell.halt.code === this.#suspects(cell)[cell.halt.how] ? cell.halt.how : null;
    }

    // A cell may fail through anything above it. But an answer that was stopped may never end, so
    // it waits until it is edited or asked for.
    #suspects(cell) {
      if (!cell.isAnswer) {
        const code = JSON.stringify([...this.above(cell).filter((each) => each.isEdited), cell].map((each) => each.source));
        return { failed: code, "was stopped": code };
      }
      const edits = this.cells.slice(0, cell.position).filter((each) => each.isEdited && each.kind !== "solution");
      const failed = [...edits.map((each) => [each.source, Boolean(each.halt)]), cell.source];
      return { failed: JSON.stringify(failed), "was stopped": JSON.stringify([cell.source]) };
    }

    /** What to add to the note of a cell that failed. A page may know better. */
    remedyFor() {
      return [];
    }

    #setHalt(cell, how, suspects) {
      cell.halt = how && { how, code: suspects[how] };
      this.halts.write(cell.key, how && JSON.stringify(cell.halt));
    }

    /** Bring every note and mark into line with the cells' sources. */
    refresh() {
      for (const cell of this.cells) {
        const [recipe, halt] = [this.recipe(cell), this.haltOf(cell)];
        const isBlank = cell.isAnswer && !cell.source.trim();
        if (cell.shown !== recipe && (isBlank || recipe === AS_IN_THE_BOOK)) {
          cell.outputs.restore();
          cell.shown = recipe;
        }
        const isStale = cell.shown !== recipe && cell.outputs.place.childElementCount > 0;
        const effect = cell.isAnswer ? "run without it" : "wait for it";
        if (halt) cell.say(`This cell ${halt}, so the cells below ${effect}.`, this.remedyFor(cell));
        else cell.say(isStale ? OUT_OF_DATE : "");
        cell.node.classList.toggle("live-stale", isStale);
        cell.node.classList.toggle("live-halted", Boolean(halt));
        cell.node.classList.toggle("live-changed", [...this.above(cell), cell].some((c) => c.isEdited && !c.isAnswer));
      }
      for (const number of this.numbers) {
        const recipe = this.recipe(number);
        if (recipe === AS_IN_THE_BOOK) this.#showNumber(number, { text: number.original }, recipe);
        const isStale = number.shown !== recipe;
        number.node.classList.toggle("live-stale", isStale);
        number.node.title = isStale ? "Out of date. Run all to compute it again." : (number.reason ?? "");
      }
    }

    reset() {
      for (const cell of this.cells) {
        if (cell.halt) this.#setHalt(cell, null);
        Object.assign(cell, { draw: 0, shown: null, last: null });
      }
    }

    /** Run `target` after the cells above it. Return the cell that stands in the way, if one does. */
    async run(target, isAlone) {
      await this.python.call("ready");
      let isRewound = false;
      for (;;) {
        // These are asked anew at each step, since an edit may come at any time.
        const above = this.above(target);
        const halted = above.find((cell) => this.haltOf(cell));
        if (halted) return halted;
        const sources = above.map((cell) => cell.source);
        const done = await this.python.call("cells.rewind", { above: sources });
        if (JSON.stringify(sources) !== JSON.stringify(this.above(target).map((cell) => cell.source))) continue;
        const cell = above[done] ?? target;
        if (!isRewound) await this.#computeNumbers(above.slice(0, done));
        isRewound = true;
        this.say(cell === target ? "Running…" : `Running the cells above: ${done + 1} of ${above.length}…`, null);
        const ok = await this.#runOne(cell, cell === target, cell === target && isAlone);
        if (ok) await this.#computeNumbers([...above.slice(0, done), cell]);
        this.refresh();
        if (cell === target) return ok ? null : cell;
      }
    }

    async #runOne(cell, isAsked, isAlone) {
      const [recipe, suspects] = [this.recipe(cell), this.#suspects(cell)];
      const isShown = isAsked || cell.isAnswer || (cell.shown !== recipe && !cell.isDriven);
      const isOwn = cell.isAnswer || cell.isEdited;
      const request = { source: cell.source, is_shown: isShown, may_return: isOwn || cell.kind !== "book" || isAlone };
      // Stored beforehand, in case the reader ends an endless loop by reloading the page.
      if (isOwn) this.halts.write(cell.key, JSON.stringify({ how: "was stopped", code: suspects["was stopped"] }));
      cell.halt = null;
      cell.say("");
      cell.node.classList.add("live-running");
      try {
        const { ok, outputs } = await this.python.call("cells.run", request);
        this.#setHalt(cell, ok ? null : "failed", suspects);
        const hasNewDraw = ok && cell.last?.recipe === recipe && cell.last.text !== textOf(outputs);
        const isUnchanged = recipe === this.recipe(cell);
        if (hasNewDraw) cell.draw += 1; // Random numbers with no seed: all below it is out of date.
        const made = isUnchanged ? this.recipe(cell) : recipe;
        cell.last = ok ? { recipe: made, text: textOf(outputs) } : null;
        if (isShown || !ok) {
          cell.outputs.show(outputs);
          cell.shown = made;
        }
        return ok;
      } catch (error) {
        const how = error instanceof Stopped ? "was stopped" : "failed";
        this.#setHalt(cell, recipe === AS_IN_THE_BOOK ? null : how, suspects); // The book's own code is known to end.
        throw error;
      } finally {
        cell.node.classList.remove("live-running");
      }
    }

    /** Compute the numbers of the prose that stand straight after exactly these cells. */
    async #computeNumbers(ran) {
      const follows = (number) => {
        const above = this.above(number);
        return above.length === ran.length && above.at(-1) === ran.at(-1);
      };
      const due = this.numbers.filter((number) => follows(number) && !this.isCurrent(number));
      if (!due.length) return;
      const recipes = due.map((number) => this.recipe(number));
      const done = await this.python.call("cells.rewind", { above: ran.map((cell) => cell.source) });
      if (done < ran.length) return; // One of them was edited while it ran.
      const values = await this.python.call("cells.values", { expressions: due.map((number) => number.expression) });
      for (const [i, number] of due.entries()) this.#showNumber(number, values[i], recipes[i]);
    }

    #showNumber(number, { text, reason }, recipe) {
      number.node.textContent = text ?? "[no value for these inputs]";
      number.node.classList.toggle("live-valueless", text === undefined);
      Object.assign(number, { reason, shown: recipe });
    }
  }

  window.live.Runner = Runner;
})();
