// One cell on the page: its editor, its buttons, and the note that says what state it is in.

(() => {
  const { Outputs, button, element } = window.live;

  /** A cell is of the kind "book", "solution" or "answer". It sends "live-edit" and "live-run". */
  class Cell {
    constructor(node, { kind, key, original }) {
      Object.assign(this, { node, kind, key, original, source: original, isAnswer: kind === "answer" });
      this.input = node.querySelector(".cell_input");
      this.outputs = new Outputs(node);
      this.editButton = button("Edit", () => this.openEditor().focus());
      this.undoButton = button("Undo edits", () => this.#undo(), { hidden: true });
      this.noteText = element("span");
      this.note = element("p", { className: "live-note", hidden: true }, this.noteText, " ");
      this.note.append(button("Run it again", () => this.#send("live-run")));
      node.querySelector(".cell_output").before(this.note);
      if (!this.input) return; // The book shows only this cell's output.
      const run = button("Run", () => this.#send("live-run"), { title: "Shift+Enter" });
      this.input.append(element("div", { className: "live-tools" }, this.undoButton, this.editButton, run));
      this.input.ondblclick = (event) => event.target.closest("pre") && this.openEditor().focus();
      if (this.isAnswer) this.openEditor();
    }

    get isEdited() {
      return this.source !== this.original;
    }

    /** Take a source that was not typed here. */
    load(source) {
      this.source = source;
      this.openEditor();
      this.reveal();
    }

    reveal() {
      const fold = this.input?.closest(".cell details");
      if (fold) fold.open = true;
      const solution = this.node.closest("details");
      if (solution) solution.open = true;
    }

    openEditor() {
      this.editor ??= element("textarea", {
        className: "live-editor",
        spellcheck: false,
        wrap: "off",
        placeholder: this.isAnswer ? "Your answer in code" : "",
        ariaLabel: `${this.isAnswer ? "Your answer in code" : "Code"}. Shift+Enter runs it.`,
        oninput: () => this.#typed(),
        onkeydown: (event) => this.#key(event),
      });
      this.editor.setAttribute("autocapitalize", "off");
      this.editor.setAttribute("autocorrect", "off");
      this.editor.value = this.source;
      this.editor.setSelectionRange(0, 0); // Or a phone shows the last line's end.
      this.input.prepend(this.editor);
      this.input.classList.add("live-editing");
      this.editButton.hidden = true;
      this.#fit();
      return this.editor;
    }

    reset() {
      this.source = this.original;
      this.editor?.remove();
      this.input?.classList.remove("live-editing");
      this.editButton.hidden = false;
      this.undoButton.hidden = true;
      if (this.isAnswer) this.openEditor();
    }

    say(note, remedy = []) {
      this.note.hidden = !note;
      this.noteText.replaceChildren(note, ...remedy);
    }

    #send(type) {
      this.node.dispatchEvent(new CustomEvent(type, { bubbles: true, detail: this }));
    }

    #typed() {
      this.source = this.editor.value;
      this.#fit();
      this.#send("live-edit");
    }

    #fit() {
      this.editor.rows = this.source.split("\n").length + Number(this.isAnswer);
      this.undoButton.hidden = this.isAnswer || !this.isEdited;
    }

    #undo() {
      this.editor.focus();
      this.editor.select();
      document.execCommand("insertText", false, this.original); // So Ctrl+Z brings the edits back.
    }

    // Tab keeps its usual job, so that the keyboard is never trapped. Enter indents instead.
    #key(event) {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      const isCommand = event.ctrlKey || event.metaKey;
      if (event.shiftKey && isCommand) return; // That is the page's key for Run all.
      if (event.shiftKey || isCommand) {
        this.#send("live-run");
        return;
      }
      const line = this.editor.value.slice(0, this.editor.selectionStart).split("\n").pop();
      const indent = line.match(/^ */)[0] + (line.trimEnd().endsWith(":") ? "    " : "");
      document.execCommand("insertText", false, `\n${indent}`); // The only way that Ctrl+Z undoes.
    }
  }

  /** An answer in words. It is stored and saved as a cell is, but it never runs. */
  class Words {
    constructor({ key, original = "" }) {
      Object.assign(this, { key, original, source: original });
      const label = "Your answer in words";
      this.node = element("textarea", { className: "live-words", placeholder: label, ariaLabel: label, value: original });
      this.node.oninput = () => {
        this.source = this.node.value;
        this.node.dispatchEvent(new CustomEvent("live-edit", { bubbles: true, detail: this }));
      };
    }

    get isEdited() {
      return this.source !== this.original;
    }

    load(source) {
      this.source = this.node.value = source;
    }

    reset() {
      this.load(this.original);
    }
  }

  /** The markup of a cell that the book did not build. */
  function cellNode(source) {
    const input = element("div", { className: "cell_input" }, element("pre", {}, source));
    return element("div", { className: "cell container" }, input);
  }

  Object.assign(window.live, { Cell, Words, cellNode });
})();
