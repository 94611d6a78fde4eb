// Runs the chapter, starts the presenter, and fits each slide to the screen.
// Sizes are in units of a 1280 × 720 screen, so a slide looks the same on any projector.

const LARGEST = 30, SMALLEST = 18, WIDGET = 19;
const pause = (ms) => new Promise((done) => setTimeout(done, ms));
const status = Object.assign(document.createElement("div"), { id: "ck-status", textContent: "Starting…" });
document.body.append(status);

while (!window.jupyterapp?.shell.currentWidget?.sessionContext) await pause(100);
const app = window.jupyterapp, panel = app.shell.currentWidget, book = panel.content;
await Promise.all([app.restored, panel.context.ready, panel.sessionContext.ready]);
const slides = () => book.widgets.filter((cell) => cell.model.getMetadata("slideshow")?.slide_type === "slide");
let running = true, withCode = false, fitted = "", steer = null, speak = null, blocked = false;

const isLong = (node) => node.offsetHeight > 0.935 * innerHeight;
const isWide = (node) => [node, ...node.querySelectorAll(".jp-RenderedHTMLCommon, .jp-RenderedText, .cm-scroller, .ck-widget")]
  .some((part) => part.scrollWidth > part.clientWidth + 1);

// A formula stays on one line, with the bracket before it and the full stop after it.
function bind(node) {
  for (const formula of node.querySelectorAll(':not(.ck-whole, mjx-assistive-mml) > :is(mjx-container, math):not([display="true"], [display="block"])')) {
    const range = new Range(), { previousSibling: before, nextSibling: after } = formula;
    range.selectNode(formula);
    if (before?.data) range.setStart(before, before.data.search(/\S*$/));
    if (after?.data) range.setEnd(after, after.data.search(/\s|$/));
    range.surroundContents(Object.assign(document.createElement("span"), { className: "ck-whole" }));
  }
}

// Take the largest type that fits. Code is left out if the result speaks for itself.
function fit(node) {
  const fits = () => !isLong(node) && !isWide(node);
  const widget = node.querySelector(".ck-widget"), picture = node.querySelector(".jp-RenderedImage");
  const needsCode = withCode || !(widget || picture || node.querySelector(".jp-OutputArea .jp-RenderedHTML, .ck-card"));
  const attempt = (size, code, tall = 1) => {
    node.style.setProperty("--size", size);
    node.style.setProperty("--ck-tall", tall);
    node.classList.toggle("ck-no-code", node.classList.contains("jp-CodeCell") && !code);
    return fits();
  };
  const longest = Math.max(1, ...[...node.querySelectorAll(".cm-line")].map((line) => line.textContent.length));
  node.style.setProperty("--code", Math.max(SMALLEST, Math.floor(2380 / longest))); // a long line does not shrink its result
  bind(node);
  const down = (from, to, step) => Array.from({ length: Math.round((from - to) / step) + 1 }, (_, i) => from - i * step);
  // A widget first gives up some height. Then its controls move to the side, or else its panels into one row.
  const laid = (layout, sizes, least) => (["ck-aside", "ck-flat"].forEach((name) => node.classList.toggle(name, name === layout)),
    sizes.some((size) => down(1.6, least, 0.05).some((tall) => attempt(size, needsCode, tall))));
  if (widget) return laid("", down(WIDGET, 17, 1), 0.9) || laid("ck-aside", down(WIDGET - 1, 16, 1), 0.75) || laid("ck-flat", [16], 0.4);
  if (picture) return down(1, 0.4, 0.02).some((tall) => attempt(20, needsCode, tall));
  const short = node.querySelectorAll(".cm-line").length <= 6 && node.querySelector(".cm-content")?.textContent.includes("(") && !node.querySelector(".ck-card");
  const unbroken = (on) => (node.classList.toggle("ck-unbroken", on), true); // the cells of a table
  return (unbroken(true) && short && down(LARGEST, 20, 1).some((size) => attempt(size, true))) ||
    down(LARGEST, 20, 1).some((size) => attempt(size, needsCode)) ||
    (unbroken(false) && down(LARGEST, SMALLEST, 1).some((size) => attempt(size, needsCode)));
}

const here = () => slides().indexOf(book.activeCell);
const failure = () => book.widgets.flatMap((cell) => (cell.model.outputs?.toJSON() ?? [])
  .filter((out) => out.output_type === "error").map((out) => [cell.model.id, `${out.ename}: ${out.evalue}`]))[0];

function turn(place) {
  const all = slides(), cell = all[Math.max(0, Math.min(all.length - 1, place))];
  book.deselectAll();
  book.activeCellIndex = book.widgets.indexOf(cell);
  cell.node.focus();
  refresh();
}

// The server keeps the place, for the next lecture. Opening the deck and closing it again is no lecture.
let noted = null, noting = Promise.resolve();
function note(id) {
  const save = () => app.serviceManager.contents.save("place.txt", { type: "file", format: "text", content: id }).catch(() => {});
  if (noted && id !== noted && !window.ckRehearsal) noting = noting.then(save);
  noted = id;
}

function refresh() {
  const cell = book.activeCell, all = slides(), place = here(), failed = book.node.querySelector('[data-mime-type$="stderr"]');
  if (place < 0) return;
  const state = () => [cell.model.id, cell.node.offsetHeight, innerWidth, innerHeight, withCode].join();
  const header = cell.node.querySelector(".jp-CellHeader");
  cell.node.dataset.heading = about(cell, "heading");
  header.dataset.caption = about(cell, "caption");
  if (!header.firstChild) header.innerHTML = about(cell, "predict"); // Python has made any HTML in it text
  // A widget is fitted once, and must then keep its size under the hand.
  if (state() !== fitted && !cell.node.querySelector(":active")) fit(cell.node), (fitted = state());
  sessionStorage.slide = place;
  if (document.body.dataset.jpDeckMode) note(cell.model.id);
  speak?.(all, place);
  const news = running ? "Running the chapter… " : blocked ? "Allow this page to open a window, and press S again. "
    : failed ? "A cell gave an error or a warning. Press Esc to see it. " : "";
  status.textContent = `${news}${place + 1} / ${all.length}`;
  status.dataset.keys = place || window.ckRehearsal ? "" : "O: overview · S: speaker notes · C: code";
}

// A clicker sends Page Up and Page Down, which turn the page even while a slider has the arrow keys.
addEventListener("keydown", (event) => {
  if (document.getElementById("ck-overview")) return steer(event), event.stopImmediatePropagation();
  if (!document.body.dataset.jpDeckMode || event.target.closest(".cm-editor") || event.ctrlKey || event.metaKey) return;
  const step = { PageDown: 1, PageUp: -1, Home: -Infinity, End: Infinity }[event.key], key = event.key.toLowerCase();
  if (event.target.closest("input") && !event.key.startsWith("Page") && (step || event.target.matches(".ck-value"))) return;
  if (step) turn(here() + step);
  else if (key === "c") withCode = !withCode;
  else if (key === "o") steer = overview(slides(), here(), turn);
  else if (key === "s") blocked = !(speak = speaker((by) => turn(here() + by)));
  else if (!/^([a-z0-9]|backspace|delete)$/.test(key)) return; // the notebook's shortcuts would cut and add cells
  event.preventDefault();
  event.stopImmediatePropagation();
  refresh();
}, true);

// For rehearsal.py: show a slide, wait until it holds still, and say how it fits.
async function rehearse(place) {
  turn(place);
  const node = book.activeCell.node, frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done, 20)));
  await Promise.allSettled([...node.querySelectorAll("img")].map((img) => img.decode()));
  for (let before = null, i = 0; before !== fitted && i < 20; i++) (before = fitted), await frame(), await document.fonts.ready, refresh();
  const prose = node.querySelector(".jp-RenderedMarkdown")?.cloneNode(true);
  prose?.querySelectorAll("code, mjx-container").forEach((part) => part.remove());
  // One with a brace or a dollar too few is not even seen as a formula.
  const formula = !!node.querySelector("merror, mjx-merror, [mathcolor=red]") || /\$[^$]*(\\[a-z]|[_^]\{)/i.test(prose?.textContent ?? "");
  return { id: book.activeCell.model.id, section: about(book.activeCell, "section"), long: isLong(node), wide: isWide(node), formula };
}

const opening = +(sessionStorage.slide ?? panel.model.getMetadata("opens") ?? 0);
book.notebookConfig = { ...book.notebookConfig, windowingMode: "none" };
const finished = app.commands.execute("notebook:run-all-cells");
await pause(300);
await app.commands.execute("deck:start");
turn(opening);
book.activeCellChanged.connect(() => requestAnimationFrame(refresh));
setInterval(refresh, 250);
await finished.catch(() => {});
running = false;
window.ckDeck = { rehearse, stop: failure() };
