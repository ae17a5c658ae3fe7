// Draw the form from the choices. The page holds no choice of its own, so none can linger unseen.

(() => {
  const { button, element } = window.live;
  const $ = (id) => document.getElementById(id);
  const SECTIONS = ["written", "main", "conditions", "model", "more"];
  const LONG_TERM = {
    flag: "long-term",
    kind: "rows",
    label: "Long-term storage condition",
    hint: "If the file has several, choose their column, and then the one that sets the shelf life.",
  };
  const PICK = { flag: "where", kind: "rows", label: "Use only the rows in which", hint: "For a column with many values" };

  function menu(properties, texts, chosen, blank = "") {
    const options = texts.map((value) => element("option", { value, selected: value === chosen }, value));
    return element("select", properties, element("option", { value: "" }, blank), ...options);
  }

  /** A field's controls, in order. Each stands for one entry of the flag's list of texts. */
  function controlsOf(field, texts, choices) {
    const { flag, kind, label } = field;
    const names = choices.columns.map(({ name }) => name);
    const input = (i, more) => element("input", { type: "text", value: texts[i] ?? "", ...more });
    if (kind === "switch") return [element("input", { type: "checkbox", checked: texts.length > 0 })];
    if (kind === "menu") return [menu({}, field.choices.filter((text) => text !== field.default), texts[0], field.default || "not stated")];
    if (kind === "range") return ["from", "to"].map((end, i) => input(i, { placeholder: end, ariaLabel: `${label}, ${end}` }));
    if (kind === "column") {
      const isAdding = field.isRepeatable && choices.values[flag]?.at(-1) === "";
      const shown = texts.length && !isAdding ? texts : [...texts, ""];
      return shown.map((name) => menu({ ariaLabel: label }, [...new Set([...names, ...field.others])], name));
    }
    if (kind !== "rows") return [input(0, { placeholder: field.default })];
    const column = choices.column(texts[0]);
    const value = { ariaLabel: `${label}: the value` };
    if (!column) return [menu({}, names, "")];
    const isListed = column.values.length === column.distinct;
    return [menu({}, names, texts[0]), isListed ? menu(value, choices.valuesIn(texts[0]).filter(Boolean), texts[1], "choose its value") : input(1, value)];
  }

  function drawField(field, texts, choices) {
    const { flag, kind, label, hint } = field;
    const controls = controlsOf(field, texts, choices);
    const textOf = (control) => (kind === "switch" ? (control.checked ? "yes" : "") : control.value);
    const store = (changed) => {
      const isNewColumn = kind === "rows" && changed === controls[0];
      const all = (isNewColumn ? [changed] : controls).map(textOf);
      choices.values[flag] = kind === "column" ? all.filter(Boolean) : all;
    };
    for (const [i, control] of controls.entries()) {
      control.id = i ? `${flag}-${i + 1}` : flag;
      control.oninput = control.onchange = () => store(control);
    }
    const caption = element("label", { htmlFor: flag }, ...(kind === "switch" ? [controls[0], " "] : []), label);
    const node = element("div", { className: `field ${kind}` }, caption, ...(kind === "switch" ? [] : controls));
    if (kind === "column" && field.isRepeatable && texts.length === controls.length) {
      const add = () => {
        choices.values[flag] = [...texts, ""];
        drawForm(choices);
        $(`${flag}-${texts.length + 1}`).focus();
      };
      node.append(button("Add a column", add, { className: "another", ariaLabel: `Add a column to ${label}` }));
    }
    if (hint) node.append(element("small", {}, hint));
    node.dataset.flag = flag;
    return node;
  }

  /** A closed section says what is set in it. */
  function drawSummaries(choices) {
    for (const section of SECTIONS) {
      const set = choices.fields.filter((field) => field.section === section && choices.held(field).length);
      const texts = set.map((field) => (field.kind === "switch" ? field.label : `${field.label}: ${choices.held(field).join(" ")}`));
      $(section).closest("details")?.querySelector("small").replaceChildren(texts.map((text) => ` · ${text}`).join(""));
    }
  }

  function drawFilters(choices) {
    const filters = choices.labelColumns().map(({ name, values }) => {
      const boxes = values.map(([value, count]) => {
        const key = JSON.stringify([name, value]);
        const onchange = ({ target }) => (target.checked ? choices.leftOut.delete(key) : choices.leftOut.add(key));
        const box = element("input", { type: "checkbox", checked: !choices.leftOut.has(key), onchange });
        return element("label", {}, box, ` ${value || "(blank)"} (${count})`);
      });
      return element("fieldset", {}, element("legend", {}, `Rows to use, by ${name}`), ...boxes);
    });
    const pick = element("div", { className: "fields" }, drawField(PICK, choices.held(PICK), choices));
    $("filters").replaceChildren(...filters, choices.columns.length ? pick : "");
  }

  function drawSpecification(choices) {
    const rows = choices.attributes().map((name, row) => {
      const typed = () => Object.assign(["", "", "", ""], choices.limits.get(name));
      const entry = (i, ariaLabel) => ({ ariaLabel, oninput: ({ target }) => choices.limits.set(name, typed().with(i, target.value.trim())) });
      const text = (i, label) => element("input", { type: "text", value: typed()[i], ...entry(i, `${label} of ${name}`) });
      const isAssay = menu({ id: `assay-${row}`, ...entry(2, `${name} is an assay`) }, ["yes", "no"], typed()[2], "by its name");
      const inputs = [text(0, "Lower limit"), text(1, "Upper limit"), text(3, "Unit"), isAssay];
      return element("tr", {}, element("th", {}, name), ...inputs.map((input) => element("td", {}, input)));
    });
    const header = element("tr", {}, ...["Attribute", "Lower limit", "Upper limit", "Unit", "An assay"].map((text) => element("th", {}, text)));
    $("limits").replaceChildren(rows.length ? element("table", {}, header, ...rows) : "");
    const column = choices.column(choices.heldBy("attribute")[0]);
    if (column && column.distinct > column.values.length) {
      const cut = `These are the first ${column.values.length} of ${column.distinct} attributes. For the rest, use a specification file.`;
      $("limits").prepend(element("p", { className: "cut" }, cut));
    }
    $("specification").hidden = choices.command !== "study";
    $("limits").hidden = Boolean(choices.spec);
    $("no-spec").hidden = !choices.spec;
    $("spec-name").textContent = choices.spec ? `The limits are those of ${choices.spec.name}. ${choices.spec.notice ?? ""}` : "Or take the limits from a file:";
  }

  /** The first rows as they were read, and menus for another sheet or another header. */
  function drawFile({ table }) {
    const line = ({ row, cells }) => {
      const tag = row === table.header_row ? "th" : "td";
      const properties = { className: row < table.header_row ? "above" : "" };
      return element("tr", properties, ...[row, ...cells].map((cell) => element(tag, {}, String(cell))));
    };
    $("rows").replaceChildren(element("table", {}, ...table.rows.map(line)));
    $("rows").hidden = !table.rows.length;
    const choice = (id, label, values, chosen) => {
      const options = values.map((value) => element("option", { value, selected: value === chosen }, value));
      const field = element("div", { className: "field" }, element("label", { htmlFor: id }, label), element("select", { id }, ...options));
      field.dataset.flag = id;
      return options.length > 1 ? field : "";
    };
    const numbers = table.rows.map(({ row }) => row);
    $("sheets").replaceChildren(choice("sheet", "Sheet", table.sheets, table.sheet), choice("header", "Header row", numbers, table.header_row));
  }

  function drawForm(choices) {
    const focused = document.activeElement?.id;
    drawFile(choices);
    for (const section of SECTIONS) {
      const fields = choices.fields.filter((field) => field.section === section);
      $(section).replaceChildren(...fields.map((field) => drawField(field, choices.held(field), choices)));
    }
    if (choices.isStability) $("conditions").prepend(drawField(LONG_TERM, choices.longTerm(), choices));
    drawSpecification(choices);
    drawFilters(choices);
    drawSummaries(choices);
    if (focused) $(focused)?.focus({ preventScroll: true });
  }

  Object.assign(window.live, { drawForm, drawSummaries });
})();
