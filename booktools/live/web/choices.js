// What the analyst has chosen for one file, and the command line that it amounts to.

(() => {
  const { fields } = window.liveOptions;
  const MOST_TO_TICK = 12; // A column with more values gets a menu.
  const CONDITION_NAME = /condition|storage|^temp/i;
  const CONDITION_VALUE = /^-?\d+ ?[°º]? ?C\b|\d ?% ?R\.?H|^accelerated|^long.?term/i;
  const faultIn = (flag, message, remedies = []) => Object.assign(new Error(message), { flag, remedies });
  const option = (flag, value) => (value.startsWith("-") ? [`--${flag}=${value}`] : [`--${flag}`, value]);

  /** Plain data, so that the browser's history can keep it. Each flag has a list of texts. */
  const freshChoices = () => ({ values: {}, limits: new Map(), leftOut: new Set(), spec: null });

  class Choices {
    constructor(command, table, chosen) {
      Object.assign(this, { command, table, ...chosen });
      this.fields = fields.filter((field) => field.commands[command]).map((field) => ({ ...field, ...field.commands[command] }));
      this.columns = table.columns.filter((column) => column.name);
      this.isStability = ["shelf-life", "study"].includes(command);
    }

    column(name) {
      return this.columns.find((column) => column.name === name);
    }

    valuesIn(name) {
      return this.column(name)?.values.map(([value]) => value) ?? [];
    }

    /** What a field holds, less whatever this file or this command does not offer. */
    held({ flag, kind, choices, isRepeatable, others = [] }) {
      const texts = this.values[flag] ?? [];
      if (kind === "column") return texts.filter((name) => this.column(name) || others.includes(name)).slice(0, isRepeatable ? undefined : 1);
      if (kind === "menu") return texts.filter((text) => choices.includes(text));
      if (kind === "rows") return this.column(texts[0]) ? texts : [];
      return texts.some((text) => text.trim()) ? texts.map((text) => text.trim()) : [];
    }

    heldBy(...flags) {
      return this.fields.filter(({ flag }) => flags.includes(flag)).flatMap((field) => this.held(field));
    }

    /** The column of storage conditions and its long-term value. A likely column is proposed. */
    longTerm() {
      if (!this.isStability) return [];
      if (this.values["long-term"]) return this.held({ flag: "long-term", kind: "rows" });
      const isLikely = ({ name, distinct, values }) =>
        distinct > 1 && distinct <= MOST_TO_TICK && (CONDITION_NAME.test(name) || values.some(([value]) => CONDITION_VALUE.test(value)));
      const likely = this.columns.find((column) => !this.heldBy("x", "y", "batch").includes(column.name) && isLikely(column));
      return likely ? [likely.name] : [];
    }

    /** The columns whose values can be ticked. Decimals that hardly recur are results, and no labels. */
    labelColumns() {
      const taken = [...this.heldBy("x", "y", "count", "interval-start"), this.longTerm()[0], this.values.where?.[0]];
      return this.columns.filter(({ name, distinct, values }) => {
        const isMeasured = 2 * distinct > this.table.row_count && values.some(([value]) => /^-?\d+[.,]\d+$/.test(value));
        return distinct > 1 && distinct <= MOST_TO_TICK && !isMeasured && !taken.includes(name);
      });
    }

    attributes() {
      const [column] = this.heldBy("attribute");
      if (column) return this.valuesIn(column).filter(Boolean);
      const taken = [...this.heldBy("x", "batch", "by", "factor"), this.longTerm()[0]];
      return this.columns.map(({ name }) => name).filter((name) => !taken.includes(name));
    }

    /** The rows of the typed specification, or none if a file takes its place. */
    typedLimits() {
      if (this.command !== "study" || this.spec) return [];
      const rows = this.attributes().map((name) => [name, ...(this.limits.get(name) ?? [])]);
      const filled = rows.filter(([, lower, upper]) => lower || upper);
      if (!filled.length) throw faultIn("spec", "Type a limit for at least one attribute, or choose a specification file.");
      return filled;
    }

    /** Put a remedy's texts into its field. Tell whether the form can hold them. */
    set(flag, texts) {
      if (flag === "where") return this.#keepOnly(texts[0], texts.slice(1));
      const field = this.fields.find((each) => each.flag === flag);
      const isAdded = field?.kind === "column" && field.isRepeatable;
      this.values[flag] = isAdded ? [...new Set([...this.held(field), ...texts])] : texts;
      return true;
    }

    #keepOnly(column, kept) {
      if (this.labelColumns().some(({ name }) => name === column)) {
        for (const value of this.valuesIn(column)) if (!kept.includes(value)) this.leftOut.add(JSON.stringify([column, value]));
        return true;
      }
      const flag = column === this.longTerm()[0] ? "long-term" : "where";
      const isFree = flag === "long-term" || [undefined, column].includes(this.held({ flag, kind: "rows" })[0]);
      if (isFree && kept.length === 1) this.values[flag] = [column, ...kept];
      return isFree && kept.length === 1;
    }

    words() {
      const sheet = this.table.sheets.length > 1 ? option("sheet", this.table.sheet) : [];
      return [...sheet, ...this.fields.flatMap((field) => this.#wordsOf(field)), ...this.#rowsToUse()];
    }

    #wordsOf(field) {
      const [{ flag, kind, label }, texts] = [field, this.held(field)];
      if (!texts.length && field.isRequired) throw faultIn(flag, `Fill in “${label}”.`);
      if (!texts.length) return [];
      if (field.isWhole && !/^\d+$/.test(texts[0])) throw faultIn(flag, `“${label}” must be a whole number.`);
      if (kind === "switch") return [`--${flag}`];
      if (kind === "numbers") return [`--${flag}`, ...texts[0].split(/\s+/)];
      if (kind === "rows") return this.#rows(flag, texts, `Choose the value of ${texts[0]} that marks these rows.`);
      if (kind !== "range") return texts.flatMap((text) => option(flag, text));
      if (!texts[0] || !texts[1]) throw faultIn(flag, "Give both ends of the range. For an open end, write inf or -inf.");
      return [`--${flag}`, ...texts];
    }

    #rows(flag, [column, value], request, field = flag) {
      if (!column) return [];
      if (!value) throw faultIn(field, request);
      return option(flag, `${column}=${value}`);
    }

    #rowsToUse() {
      const [longTerm, picked] = [this.longTerm(), this.held({ flag: "where", kind: "rows" })];
      const found = [
        ...this.#rows("where", longTerm, `Which value of ${longTerm[0]} is long-term storage? Only its rows set the shelf life.`, "long-term"),
        ...this.#rows("where", picked, `Choose the value of ${picked[0]} to use.`),
      ];
      if (picked.length && picked[0] === longTerm[0]) throw faultIn("where", `${picked[0]} is chosen as the storage condition already.`);
      for (const { name, values } of this.labelColumns()) {
        const kept = this.valuesIn(name).filter((value) => !this.leftOut.has(JSON.stringify([name, value])));
        if (!kept.length) throw faultIn("where", `Tick at least one value of ${name}.`);
        if (kept.length < values.length) found.push(...kept.flatMap((value) => option("where", `${name}=${value}`)));
      }
      return found;
    }
  }

  Object.assign(window.live, { Choices, faultIn, freshChoices });
})();
