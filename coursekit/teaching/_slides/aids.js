// For the lecturer: an overview to jump through, and a second window with the notes.

const make = (tag, parent, properties = {}) => parent.appendChild(Object.assign(parent.ownerDocument.createElement(tag), properties));
const about = (cell, key) => cell.model.getMetadata(key) ?? "";

// A slide in small: its picture, its words, the title of its result, or else its code.
function sketch(cell, parent) {
  const outputs = cell.model.outputs?.toJSON() ?? [], png = outputs.map((out) => out.data?.["image/png"]).find(Boolean);
  if (png) return make("img", parent, { src: `data:image/png;base64,${[png].flat().join("")}`, alt: "A figure or a widget" });
  if (about(cell, "words")) return make("div", parent, { innerHTML: about(cell, "words") }); // Python has made any HTML in them text
  const result = cell.node.querySelector(".jp-OutputArea .jp-RenderedHTML :is(caption, b, strong)");
  if (result) return make("div", parent, { textContent: result.textContent });
  make("pre", parent, { textContent: cell.model.sharedModel.getSource() });
}

function overview(slides, place, turn) {
  const dialog = make("dialog", document.body, { id: "ck-overview", ariaLabel: "Overview of the slides", onclose: () => dialog.remove() });
  const buttons = slides.map((cell, i) => {
    const button = make("button", dialog, { onclick: () => (dialog.close(), turn(i)), ariaCurrent: i === place });
    const opens = !i || about(cell, "section") !== about(slides[i - 1], "section");
    make("b", button, { textContent: opens ? about(cell, "section") : "", title: about(cell, "section") });
    sketch(cell, button);
    make("small", button, { textContent: about(cell, "ended") ? `${i + 1} · ended here ${about(cell, "ended")}` : i + 1 });
    return button;
  });
  dialog.showModal();
  buttons[place].focus();
  return (event) => {
    const across = getComputedStyle(dialog).gridTemplateColumns.split(" ").length;
    const step = { ArrowRight: 1, ArrowLeft: -1, ArrowDown: across, ArrowUp: -across, Home: -Infinity, End: Infinity }[event.key];
    if (step) buttons[Math.max(0, Math.min(buttons.length - 1, buttons.indexOf(document.activeElement) + step))].focus(), event.preventDefault();
    if (["o", "O"].includes(event.key)) dialog.close();
  };
}

const NOTES_STYLE = `
  body { display: grid; grid-template-rows: auto 1fr auto; height: 100vh; margin: 0; color: #1f2933; font: 20px / 1.5 system-ui, sans-serif; }
  header, footer { display: flex; align-items: center; gap: 1em; padding: 0.5em 1em; background: #f4f6f8; }
  header b { flex: 1; color: #0072b2; } footer { font-size: 0.8em; } footer > div { display: flex; flex: 1; gap: 0.6em; height: 6em; overflow: hidden; }
  footer img { height: 6em; } footer :is(p, pre) { margin: 0; }
  main { overflow: auto; padding: 0 1em; } main img { max-width: 100%; } pre { white-space: pre-wrap; }
  td, th { padding: 0 0.6em; } math[display="block"] { margin: 0.5em 0; } button { padding: 0.4em 0.9em; font: inherit; }`;

// Gives a function that shows a slide's notes there, or nothing if the browser has blocked the window.
function speaker(step) {
  const other = open("", "ck-notes", "popup,width=900,height=700"), page = other?.document, began = Date.now();
  if (!page) return null;
  page.title = "Speaker notes";
  page.body.replaceChildren();
  make("style", page.body, { textContent: NOTES_STYLE });
  const top = make("header", page.body), notes = make("main", page.body), foot = make("footer", page.body);
  const heading = make("b", top), clock = make("span", top), next = make("div", foot);
  make("button", foot, { textContent: "← Back", onclick: () => step(-1) });
  make("button", foot, { textContent: "Next →", onclick: () => step(1) });
  other.onkeydown = (event) => {
    const by = { ArrowRight: 1, PageDown: 1, " ": 1, ArrowLeft: -1, PageUp: -1 }[event.key];
    if (by) step(by), event.preventDefault();
  };
  let drawn = null;
  return (slides, place) => {
    if (other.closed) return;
    clock.textContent = `${Math.floor((Date.now() - began) / 60000)} min · ${new Date().toTimeString().slice(0, 5)}`;
    if (drawn === (drawn = place)) return;
    heading.textContent = `${place + 1} / ${slides.length} · ${about(slides[place], "section")}`;
    notes.innerHTML = about(slides[place], "notes") || "<p><i>This slide has no notes.</i></p>"; // Python has made any HTML in them text
    notes.scrollTop = 0;
    next.replaceChildren();
    make("b", next, { textContent: slides[place + 1] ? "Next: " : "This is the last slide." });
    if (slides[place + 1]) sketch(slides[place + 1], next);
  };
}

