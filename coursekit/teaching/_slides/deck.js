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
let running = true, withCode = false, fitted = "";

// Take the largest type that fits. A widget first gives up some height. Code is left out if the result speaks for itself.
function fit(node) {
  const fits = () => node.offsetHeight <= 0.935 * innerHeight &&
    [node, ...node.querySelectorAll(".jp-RenderedHTMLCommon, .jp-RenderedText, .cm-scroller")]
      .every((part) => part.scrollWidth <= part.clientWidth + 1);
  const widget = node.querySelector(".ck-widget"), picture = node.querySelector(".jp-RenderedImage");
  const needsCode = withCode || !(widget || picture || node.querySelector(".jp-OutputArea .jp-RenderedHTML, .ck-card"));
  const attempt = (size, code, tall = 1) => {
    node.style.setProperty("--size", size);
    node.style.setProperty("--ck-tall", tall);
    node.classList.toggle("ck-no-code", node.classList.contains("jp-CodeCell") && !code);
    return fits();
  };
  const down = (from, to, step) => Array.from({ length: Math.round((from - to) / step) + 1 }, (_, i) => from - i * step);
  if (widget) return down(WIDGET, 16, 1).some((size) => down(1.3, size > 16 ? 0.75 : 0.5, 0.05).some((tall) => attempt(size, needsCode, tall)));
  if (picture) return down(1, 0.4, 0.02).some((tall) => attempt(20, needsCode, tall));
  const short = node.querySelectorAll(".cm-line").length <= 6 && node.querySelector(".cm-content")?.textContent.includes("(") && !node.querySelector(".ck-card");
  const unbroken = (on) => (node.classList.toggle("ck-unbroken", on), true); // the cells of a table
  return (unbroken(true) && short && down(LARGEST, 20, 1).some((size) => attempt(size, true))) ||
    down(LARGEST, 20, 1).some((size) => attempt(size, needsCode)) ||
    (unbroken(false) && down(LARGEST, SMALLEST, 1).some((size) => attempt(size, needsCode)));
}

function refresh() {
  const cell = book.activeCell, all = slides(), failed = book.node.querySelector('[data-mime-type$="stderr"]');
  if (!cell || !all.includes(cell)) return;
  const state = () => [cell.model.id, cell.node.offsetHeight, innerWidth, innerHeight, withCode].join();
  cell.node.dataset.heading = cell.model.getMetadata("heading") ?? "";
  cell.node.querySelector(".jp-CellHeader").dataset.caption = cell.model.getMetadata("caption") ?? "";
  // A widget is fitted once, and must then keep its size under the hand.
  if (state() !== fitted && !cell.node.querySelector(":active")) fit(cell.node), (fitted = state());
  const place = all.indexOf(cell);
  sessionStorage.slide = place;
  const news = running ? "Running the chapter… " : failed ? "A cell gave an error or a warning. Press Esc to see it. " : "";
  status.textContent = `${news}${place + 1} / ${all.length}`;
}

// A clicker sends Page Up and Page Down, which turn the page even while a slider has the arrow keys.
addEventListener("keydown", (event) => {
  if (!document.body.dataset.jpDeckMode || event.target.closest(".cm-editor") || event.ctrlKey || event.metaKey) return;
  const step = { PageDown: 1, PageUp: -1, Home: -Infinity, End: Infinity }[event.key], all = slides();
  if (event.target.closest("input") && !event.key.startsWith("Page")) return;
  if (step) book.activeCellIndex = book.widgets.indexOf(all[Math.max(0, Math.min(all.length - 1, all.indexOf(book.activeCell) + step))]);
  else if (event.key === "c") withCode = !withCode;
  else if (!/^([a-z0-9]|Backspace|Delete)$/i.test(event.key)) return; // the notebook's shortcuts would cut and add cells
  event.preventDefault();
  event.stopImmediatePropagation();
  refresh();
}, true);

const place = +(sessionStorage.slide ?? 0);
book.notebookConfig = { ...book.notebookConfig, windowingMode: "none" };
const finished = app.commands.execute("notebook:run-all-cells");
await pause(300);
await app.commands.execute("deck:start");
const turn = (cell) => (book.deselectAll(), (book.activeCellIndex = book.widgets.indexOf(cell)), cell.node.focus());
turn(slides()[place] ?? slides()[0]);
book.activeCellChanged.connect(() => requestAnimationFrame(refresh));
setInterval(refresh, 250);
await finished;
running = false;
