// The whole widget: controls above, then the model in symbols and in words, then the panels.

const PATIENCE = 4000; // milliseconds without an answer from Python before the widget says so
const SAVED = "This picture was saved earlier. Run the notebook to bring it to life.";
const SILENT = "No answer from Python. If no other cell is running, run the notebook to bring this picture to life.";

function unpack({ panels, numbers }) {
  const values = new Float64Array(numbers.buffer.slice(numbers.byteOffset, numbers.byteOffset + numbers.byteLength));
  const array = (span) => span && values.subarray(...span);
  const filled = (m) => ({ ...m, x: array(m.x), y: array(m.y), z: array(m.z), levels: array(m.levels) });
  return panels.map((panel) => ({ ...panel, marks: panel.marks.map(filled) }));
}

// Hosts announce a dark theme in many ways, but all of them then write in a light colour.
function readTheme(el, root) {
  const [r, g, b] = getComputedStyle(el).color.match(/[\d.]+/g), dark = +r + +g + +b > 384;
  root.classList.toggle("ck-dark", dark);
  root.style.setProperty("--accent", COLORS.blue[+dark]);
  const style = getComputedStyle(root), muted = style.getPropertyValue("--muted");
  return { dark, muted, paper: style.backgroundColor, font: style.fontFamily, size: 0.88 * parseFloat(style.fontSize) };
}

// On a reloaded page marimo may show a widget before its style has arrived, and then never applies it.
function ensureStyle(root, css) {
  if (getComputedStyle(root).containerType === "inline-size") return;
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  root.getRootNode().adoptedStyleSheets.push(sheet);
}

function render({ model, el }) {
  el.classList.add("ck-host");
  const root = element("div", "ck-widget tex2jax_ignore mathjax_ignore", el);
  const controls = element("div", "ck-controls", root), lines = element("div", "ck-lines", root);
  const equation = element("div", "ck-model", lines), buttons = element("div", "ck-buttons", lines);
  const meaning = element("div", "ck-meaning", root), grid = element("div", "ck-panels", root);
  const tries = element("div", "ck-tries", root), ghost = element("div", "ck-ghost", root), problem = element("div", "ck-problem", root);
  meaning.setAttribute("aria-live", "polite");
  problem.setAttribute("role", "alert");

  const specs = Object.fromEntries(model.get("_specs").map((spec) => [spec.name, spec]));
  const views = [], stop = new AbortController(), { signal } = stop;
  let dragging = false, waiting = null, theme = null;

  function listen(name, handler) {
    model.on(`change:${name}`, handler);
    signal.addEventListener("abort", () => model.off(`change:${name}`, handler));
  }

  function send(changes) {
    const moved = Object.entries(changes).filter(([name, value]) => model.get(name) !== value);
    if (!moved.length) return;
    moved.forEach(([name, value]) => model.set(name, value));
    waiting ??= setTimeout(() => write(problem, SILENT), PATIENCE);
    model.save_changes();
  }

  const initial = (names) => Object.fromEntries(names.map((name) => [name, specs[name].value]));
  const drag = (names, values) => send(Object.fromEntries(names.map((name, i) => [name, snapped(specs[name], values[i])])));

  function draw() {
    if (!root.isConnected) return (theme = null);
    if (!theme) ensureStyle(root, model.get("_css"));
    const frame = model.get("_frame"), panels = unpack(frame);
    theme = readTheme(el, root);
    write(equation, frame.model);
    write(meaning, frame.meaning);
    write(ghost, frame.pinned && `Pinned in grey: ${frame.pinned}`);
    // Words that wrap differently must not push the panels about under the hand.
    for (const node of [lines, meaning]) node.style.minHeight = dragging ? getComputedStyle(node).height : "";
    while (views.length > panels.length) views.pop().remove();
    while (views.length < panels.length) views.push(new PanelView(grid, drag));
    grid.dataset.abreast = panels.filter((panel) => !panel.wide).length;
    panels.forEach((panel, i) => views[i].show(panel, theme, dragging));
    views.forEach((view) => view.paint()); // after all the text is set, so that the page is laid out once
    root.dataset.frame = frame.count;
  }

  function answered() {
    waiting = clearTimeout(waiting) ?? null;
    const error = model.get("error") && `This picture could not be redrawn. ${model.get("error")}`;
    write(problem, model.get("_saved") ? SAVED : error); // the server marks the state that it writes to a file
  }

  for (const spec of [...Object.values(specs), { kind: "Toggle", name: "pinned", label: "Pin" }]) {
    const parent = ["Slider", "Choice"].includes(spec.kind) ? controls : buttons;
    const show = CONTROLS[spec.kind](parent, spec, (value, resets = []) => send({ [spec.name]: value, ...initial(resets) }));
    listen(spec.name, () => show(model.get(spec.name)));
    show(model.get(spec.name));
  }
  buttons.lastChild.title = "Keep the present curves in grey, to compare with";
  const reset = () => send({ ...initial(Object.keys(specs)), pinned: false });
  element("button", "", buttons, { type: "button", textContent: "Reset", onclick: reset });

  // A button for each setting that the text suggests. It is lit while the controls stand there.
  let suggestions = [];
  const light = () => suggestions.forEach(([button, values]) =>
    button.setAttribute("aria-pressed", Object.entries(values).every(([name, value]) => model.get(name) === value)));
  function suggest() {
    const steps = model.get("_suggested") ?? [], groups = {};
    tries.replaceChildren(...(steps.length ? [element("span", "ck-name", null, { textContent: "Try" })] : []));
    suggestions = steps.map(({ step, named, values }) => {
      const group = (groups[step] ??= element("span", "ck-step", tries, { textContent: step && `${step}.` }));
      const button = element("button", "", group, { type: "button", onclick: () => send(values) });
      return [write(button, named.map((name) => described(specs[name], values[name])).join(", ")), values];
    });
    light();
  }
  suggest();
  listen("_suggested", suggest);

  listen("_frame", () => (answered(), light(), draw()));
  listen("error", answered);
  root.addEventListener("pointerdown", ({ target }) => (dragging = !!target.closest("[type=range], .ck-drag")));
  for (const type of ["pointerup", "pointercancel"]) {
    window.addEventListener(type, () => dragging && ((dragging = false), draw()), { signal });
  }
  // The notebook's own shortcuts must not act on keys meant for a control.
  root.dataset.lmSuppressShortcuts = "true";
  root.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation());
  const restyle = () => root.isConnected && JSON.stringify(readTheme(el, root)) !== JSON.stringify(theme) && draw();
  const watch = setInterval(restyle, 400);

  // On a slide the type changes with the size, and the axes must follow at once.
  const attached = new ResizeObserver(() => (root.isConnected && !theme && answered(), restyle()));
  attached.observe(root);
  return () => {
    stop.abort();
    clearInterval(watch);
    attached.disconnect();
    views.forEach((view) => view.remove());
  };
}

export default { render };
