// The analyst's page: a form that writes a command line. All reading and all statistics are the
// library's. Whatever comes from the file goes into the page as text.
//
// A *job* is one file with its choices and its result. A new file starts a new job, and the last
// one is kept, so that the user can go back to it or ask for its choices.

(() => {
  const { Choices, Python, Stopped, button, drawAnswer, drawForm, drawSummaries, element, faultIn, freshChoices, offers, reporter, save } = window.live;
  const { examples, fields, ownParts } = window.liveOptions;
  const labels = { ...Object.fromEntries(fields.map(({ flag, label }) => [flag, label])), ...ownParts };
  const $ = (id) => document.getElementById(id);
  const form = document.querySelector("form");
  const say = reporter($("status"), $("progress"));
  const python = new Python(say);
  const NO_TABLE = { sheets: [], columns: [], rows: [] };

  const newJob = (command, more) => ({ command, file: null, table: NO_TABLE, chosen: freshChoices(), result: null, changes: 0, ...more });
  let { job, earlier } = history.state ?? { job: newJob("shelf-life"), earlier: null };
  let running = 0;
  let analysing = null;
  const choices = () => new Choices(job.command, job.table, job.chosen);

  function draw() {
    form.elements.command.value = job.command;
    drawForm(choices());
    drawOffers();
    drawResult();
    drawStatus();
  }

  function drawStatus() {
    const rows = job.table.columns.length ? `: ${job.table.row_count} rows` : "";
    if (!running) say(job.file ? job.file.name + rows : "");
  }

  function drawOffers() {
    const said = job.notice ? [job.notice] : [];
    if (job.keptFrom) {
      said.push(`The choices were kept, since ${job.keptFrom} could not be read.`, button("Clear them", () => adopt(freshChoices())));
    }
    if (earlier?.file && !job.isExample) {
      said.push(button(`Use the choices made for ${earlier.file.name}`, () => adopt(structuredClone(earlier.chosen))));
    }
    if (earlier) said.push(button(`Go back to ${earlier.file?.name ?? "your own choices"}`, goBack));
    $("earlier").replaceChildren(...said.flatMap((offer) => [offer, " "]));
  }

  function drawResult() {
    $("result").hidden = !job.result?.blocks; // An earlier edition's result has none.
    if ($("result").hidden) {
      for (const id of ["answer", "summary"]) $(id).replaceChildren();
      return;
    }
    $("stale").hidden = job.result.changes === job.changes;
    drawAnswer(job.result, follow);
  }

  /** Set a remedy's field and analyse again, or else go to the field. */
  function follow({ flag, texts }) {
    if (!texts || !choices().set(flag, texts)) {
      enter(fieldOf(flag));
      return;
    }
    changed();
    drawForm(choices());
    form.requestSubmit();
  }

  function changed() {
    job.changes += 1;
    $("stale").hidden = false;
    drawSummaries(choices());
  }

  function adopt(chosen) {
    chosen.values.header = job.chosen.values.header ?? []; // That is the file's own.
    Object.assign(job, { chosen, keptFrom: null });
    changed();
    draw();
    attempt(look); // The sheet and the encoding are among the choices.
  }

  function goBack() {
    [job, earlier] = [earlier, job.isExample ? null : job];
    clearFaults();
    draw();
    remember();
  }

  function clearFaults() {
    for (const fault of form.querySelectorAll(".fault")) fault.remove();
    for (const control of form.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
  }

  const fieldOf = (flag) => [...form.querySelectorAll(".field")].find((each) => each.dataset.flag === flag && !each.hidden) ?? $("run").parentElement;

  /** Put the focus on a field's first empty control, and return that. */
  function enter(field) {
    field.closest("details")?.setAttribute("open", "");
    const controls = [...field.querySelectorAll("input, select, button")].filter((control) => control.offsetParent);
    const control = controls.find((each) => each.value === "" && !each.matches("button")) ?? controls[0];
    control?.focus();
    return control;
  }

  function showFault({ flag = "run", message, remedies = [] }) {
    const field = fieldOf(flag);
    const control = enter(field);
    const fault = element("p", { className: "fault", role: "alert", id: "fault" }, message, ...offers(remedies.filter(({ texts }) => texts), follow));
    field.append(fault);
    fault.scrollIntoView({ block: "nearest" });
    if (control !== $("run")) control?.setAttribute("aria-invalid", "true");
    control?.setAttribute("aria-describedby", "fault");
  }

  /** Do something in Python, and show whatever goes wrong beside the field that it concerns. */
  async function attempt(task) {
    clearFaults();
    running += 1;
    $("stop").disabled = $("working").hidden = false;
    try {
      await task();
    } catch (error) {
      if (!(error instanceof Stopped)) showFault(error);
    } finally {
      running -= 1;
      $("stop").disabled = $("working").hidden = !running;
      drawStatus();
      remember();
    }
  }

  function readFile(file, flag) {
    const most = Number($("file").dataset.mostBytes);
    return new Promise((resolve, reject) => {
      if (file.size > most) {
        reject(faultIn(flag, `${file.name} is larger than ${Math.round(most / 1e6)} MB, the most that can be read. Split it.`));
        return;
      }
      const reader = new FileReader();
      reader.onload = () => resolve({ name: file.name, content: reader.result.split(",")[1] ?? "" });
      reader.onerror = () => reject(faultIn(flag, `${file.name} cannot be opened. Choose it again.`));
      reader.readAsDataURL(file);
    });
  }

  /** The choices go on to the next file only if they were made for none, or for one that could not be read. */
  function open(file, more = {}) {
    return attempt(async () => {
      const next = newJob(job.command, { file: await readFile(file, "file"), ...more });
      if (!next.isExample && (!job.file || job.isUnreadable)) {
        next.chosen = job.chosen;
        for (const flag of ["sheet", "header"]) delete next.chosen.values[flag];
        if (Object.keys(job.chosen.values).length) next.keptFrom = job.file?.name;
      } else if (!job.isExample && (job.file || Object.keys(job.chosen.values).length)) {
        earlier = job;
      }
      job = next;
      draw();
      remember();
      await look();
    });
  }

  function useExample() {
    const { name, text, choices: values, limits = {} } = structuredClone(examples[job.command]);
    const chosen = { ...freshChoices(), values, limits: new Map(Object.entries(limits)) };
    return open(new File([text], name), { chosen, isExample: true });
  }

  async function look() {
    const asked = job;
    if (!asked.file) return;
    await python.call("ready");
    say("Reading the file…", null);
    const [sheet = null, header = null, encoding = null] = ["sheet", "header", "encoding"].map((flag) => asked.chosen.values[flag]?.[0]);
    const found = await python.call("preview.look", { content: asked.file.content, sheet, header: Number(header), encoding: encoding?.trim() || null, labels });
    asked.table = { ...NO_TABLE, ...found };
    asked.isUnreadable = Boolean(found.error) && (asked.isUnreadable ?? true); // Not if it was read once.
    if (asked !== job) return; // Another file was given meanwhile.
    drawForm(choices());
    if (found.error) throw faultIn(found.error.remedies[0]?.flag ?? "file", found.error.text);
  }

  function openSpecification(file, { notice } = {}) {
    return attempt(async () => {
      job.chosen.spec = { ...(await readFile(file, "spec")), notice };
      changed();
      drawForm(choices());
    });
  }

  function request(chosen) {
    const { name, content } = job.file;
    const words = [job.command, name.startsWith("-") ? `./${name}` : name, ...chosen.words()];
    const files = { [name]: content };
    if (job.command === "study" && chosen.spec) {
      // One workbook may hold both. Two files of one name could not stand in one folder.
      if (chosen.spec.name === name && chosen.spec.content !== content) throw faultIn("spec", `Two different files are named ${name}. Rename one, or choose both again.`);
      files[chosen.spec.name] = chosen.spec.content;
      words.push(`--spec=${chosen.spec.name}`);
    }
    return { words, files, labels, limits: chosen.typedLimits() };
  }

  /** The field that a message concerns: the first that it names, or one that holds a column that it names. */
  function concerned({ text, remedies }, chosen) {
    const isNamed = (field) => field.kind === "column" && chosen.held(field).some((name) => text.includes(`column '${name}'`));
    return (remedies[0] ?? chosen.fields.find(isNamed))?.flag;
  }

  async function analyse() {
    const asked = job;
    if (!asked.file) throw faultIn("file", "Choose a file first, or use an example.");
    if (!asked.table.columns.length) await look(); // The first look was stopped, or it failed.
    if (asked !== job) return;
    const [chosen, { changes }] = [choices(), asked];
    const result = await python.call("command.run", request(chosen));
    asked.result = result.error ? null : { ...result, changes };
    if (asked !== job) return;
    drawResult();
    if (result.error) throw faultIn(concerned(result.error, chosen), result.error.text, result.error.remedies);
    $("result").querySelector("h2").focus({ preventScroll: true });
    $("result").scrollIntoView();
  }

  form.onsubmit = async (event) => {
    event.preventDefault();
    if (analysing?.job === job && analysing.changes === job.changes) return; // a double click
    analysing = { job, changes: job.changes };
    await attempt(analyse);
    analysing = null;
  };
  form.oninput = ({ target }) => target.type !== "file" && changed();
  form.onchange = ({ target }) => {
    if (target.type === "file") {
      if (target.files.length) (target.id === "file" ? open : openSpecification)(target.files[0]);
      target.value = ""; // Or a corrected file of the same name would be no change.
      return;
    }
    if (target.name === "command") job.command = target.value;
    if (target.id === "sheet") delete job.chosen.values.header;
    if (["sheet", "header"].includes(target.id)) job.chosen.values[target.id] = [target.value];
    if (["sheet", "header", "encoding"].includes(target.id)) attempt(look);
    else if (target.matches("select, [name=command]")) drawForm(choices());
    remember();
  };
  $("choose-file").onclick = () => $("file").click();
  $("choose-spec").onclick = () => $("spec").click();
  $("no-spec").onclick = () => {
    job.chosen.spec = null;
    changed();
    drawForm(choices());
    $("choose-spec").focus();
  };
  $("example").onclick = useExample;
  $("save-example").onclick = () => save(examples[job.command].name, examples[job.command].text, "text/csv");
  $("stop").onclick = () => python.stop();

  // A file dropped anywhere is taken, since the browser would otherwise leave the page to show it.
  document.ondragover = (event) => {
    event.preventDefault();
    $("drop").classList.toggle("over", !$("specification").contains(event.target));
  };
  document.ondragleave = () => $("drop").classList.remove("over");
  document.ondrop = (event) => {
    $("drop").classList.remove("over");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    const [first, ...others] = event.dataTransfer.files;
    const notice = others.length ? `One file is taken at a time, so ${others.map(({ name }) => name).join(" and ")} ${others.length > 1 ? "were" : "was"} left out.` : "";
    ($("specification").contains(event.target) ? openSpecification : open)(first, { notice });
  };

  // The tab's history keeps the work, so that Back and Reload find it again. Reload reads it
  // before the page is hidden, so it is written after every step.
  function remember() {
    try {
      history.replaceState({ job, earlier }, "");
    } catch {
      history.replaceState({ job: newJob(job.command, { chosen: { ...job.chosen, spec: null } }), earlier: null }, ""); // The file is too large.
    }
  }
  document.addEventListener("click", ({ target }) => target.closest("a") && remember());
  for (const event of ["beforeunload", "pagehide"]) window.addEventListener(event, remember);
  draw();
  if (job.file && !job.table.columns.length) attempt(look); // The first look was cut short, or it failed.
})();
