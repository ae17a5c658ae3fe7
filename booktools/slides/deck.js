for (const figure of document.querySelectorAll("pb-figure")) figure.dataset.preventSwipe = "";

// A figure's menu keeps every key, and its buttons keep the space bar. A key that was pressed in
// the speaker's notes arrives as a bare code, and is always the deck's.
function isForDeck({ key }) {
  if (!key) releaseKeys();
  return !document.activeElement.matches(key === " " ? "select, button" : "select");
}

window.Reveal.initialize({
  width: 1152,
  height: 648,
  center: false,
  hash: true,
  slideNumber: "c/t",
  transition: "none",
  scrollActivationWidth: null,
  plugins: [window.RevealNotes],
  keyboardCondition: isForDeck,
});

// A slide that is too full shrinks, so that its end is not lost.
function fit() {
  const slide = window.Reveal.getCurrentSlide().querySelector(".slide");
  for (let percent = 100; percent >= 40; percent -= 5) {
    slide.style.setProperty("--zoom", percent / 100);
    if (slide.scrollHeight <= slide.clientHeight + 2) break;
  }
}
window.Reveal.on("ready", fit);
window.Reveal.on("slidechanged", fit);
window.addEventListener("load", async () => {
  await window.MathJax.startup.promise;
  // The window of notes lacks the style that hides each formula's copy for screen readers.
  for (const copy of document.querySelectorAll(".notes mjx-assistive-mml")) copy.remove();
  if (window.Reveal.isReady()) fit();
});

// A control that has the focus would take the keys of a presenter's remote. So it keeps them only
// if the keyboard led to it, and only until the slide turns.
function releaseKeys() {
  document.activeElement?.blur();
}
let isPointing = false;
window.Reveal.on("slidechanged", releaseKeys);
document.addEventListener("pointerdown", () => {
  isPointing = true;
}, true);
document.addEventListener("pointerup", ({ target }) => target.closest("select") || setTimeout(releaseKeys), true);
document.addEventListener("change", () => isPointing && releaseKeys(), true);
document.addEventListener("keydown", (event) => {
  if (event.key.startsWith("Page") || (isPointing && event.key.startsWith("Arrow"))) releaseKeys();
  isPointing = false;
}, true);
