// What the theme lacks when the site is read from a folder or on a phone.
(() => {
  const root = new URL("..", document.currentScript.src).href;
  const pathOf = (link) => decodeURI(link.href.slice(root.length).replace(/[?#].*/, ""));

  // From a folder, a page may load scripts but may fetch nothing.
  const load = (path) =>
    new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: root + path });
      script.onload = resolve;
      script.onerror = reject;
      document.head.append(script);
    });

  // There a browser also ignores `download`, so each notebook has a copy inside a script.
  async function save(path) {
    await load(`_saved/${path}.js`);
    const file = new Blob([window.bookFiles[path]], { type: "application/x-ipynb+json" });
    const link = document.createElement("a");
    link.href = URL.createObjectURL(file);
    link.download = path.split("/").pop();
    link.click();
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest?.("a[href]");
    if (!link) return;
    if (link.protocol === "file:" && link.pathname.endsWith(".ipynb")) {
      event.preventDefault();
      save(pathOf(link));
    }
    link.closest("dialog[open]")?.close(); // a drawer of contents has done its job
  });

  let closedForReading = [];
  window.addEventListener("beforeprint", () => {
    closedForReading = [...document.querySelectorAll("details:is(.solution, .exercise-hint):not([open])")];
    for (const solution of closedForReading) solution.open = true;
  });
  window.addEventListener("afterprint", () => {
    for (const solution of closedForReading) solution.open = false;
  });

  // The browser's Back button loads the page anew. What the reader had opened opens again, before
  // the formulas are typeset, and then the page returns to the passage that was on the screen.
  const folds = () => [...document.querySelectorAll("article details")];
  const passages = () => [...document.querySelectorAll("article :is(p, pre, h1, h2, h3, figure)")];

  function remember(event) {
    const all = passages();
    const clicked = all.findLastIndex((node) => node.contains(event.target));
    const at = clicked >= 0 ? clicked : all.findIndex((node) => node.getBoundingClientRect().bottom > 0);
    const place = { open: folds().map((fold) => fold.open), at, top: all[at]?.getBoundingClientRect().top };
    history.replaceState({ ...history.state, place }, "");
  }

  const earlier = history.state?.place; // Read at once, since Sphinx's own script replaces the state.
  document.addEventListener("click", (event) => event.target.closest?.("a[href]") && remember(event), true);
  if (earlier && performance.getEntriesByType("navigation")[0]?.type === "back_forward") {
    document.addEventListener("DOMContentLoaded", () => {
      for (const [i, fold] of folds().entries()) fold.open = earlier.open[i] ?? false;
    });
    window.addEventListener("load", async () => {
      await window.MathJax?.startup?.promise;
      const top = passages()[earlier.at]?.getBoundingClientRect().top;
      if (top !== undefined) window.scrollBy({ top: top - earlier.top, behavior: "instant" });
    });
  }
})();
