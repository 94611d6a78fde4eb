// What every card needs. A student's own words are only ever set as text.

const PATIENCE = 5000; // milliseconds without an answer from Python before the card says so
const ASLEEP = "Python is not listening. Run the notebook to bring this card to life.";
const SILENT = "No answer from Python yet. If nothing is running, run the notebook to bring this card to life.";

function element(tag, className, parent, properties = {}) {
  const node = Object.assign(document.createElement(tag), properties);
  if (className) node.className = className;
  parent?.append(node);
  return node;
}

const button = (parent, textContent, onclick, className = "") => element("button", className, parent, { type: "button", textContent, onclick });

// The card's outer element. `ask` sends a request, and `draw` is called with each view that comes back.
function frame(model, el, draw) {
  el.classList.add("ck-card-host");
  const root = element("div", "ck-card tex2jax_ignore mathjax_ignore", el);
  const body = element("div", "ck-body", root), trouble = element("p", "ck-trouble", root);
  trouble.setAttribute("role", "alert");
  root.dataset.lmSuppressShortcuts = "true"; // the notebook's shortcuts must not act on what is typed here
  for (const type of ["keydown", "keyup", "keypress"]) {
    root.addEventListener(type, (event) => event.target.matches("input, textarea") && event.stopPropagation());
  }
  let waiting = null, latest = null;

  function ask(action, typed = []) {
    clearTimeout(waiting);
    if (model.get("_saved") || model.comm_live === false) return (trouble.textContent = ASLEEP);
    waiting = setTimeout(() => (trouble.textContent = SILENT), PATIENCE);
    model.set("_request", { action, typed, id: (latest = `${Math.random()}`) });
    model.save_changes();
  }

  function update() {
    const view = model.get("_view");
    if (latest && view.request !== latest) return; // it answers an earlier request, about earlier words
    latest = clearTimeout(waiting) ?? null;
    trouble.textContent = view.trouble ?? "";
    root.dataset.kind = view.kind;
    root.setAttribute("role", "group");
    root.setAttribute("aria-label", view.label);
    draw(view);
  }

  // On a reloaded page marimo may show a widget before its style has arrived, and then never applies it.
  const attached = new ResizeObserver(() => {
    if (!root.isConnected || getComputedStyle(root).containerType === "inline-size") return;
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(model.get("_css"));
    root.getRootNode().adoptedStyleSheets.push(sheet);
  });
  attached.observe(root);
  model.on("change:_view", update);
  const close = () => (model.off("change:_view", update), attached.disconnect(), clearTimeout(waiting));
  return { root, body, trouble, ask, update, close };
}
