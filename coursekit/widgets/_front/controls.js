// Each builder adds a control to `parent`, calls `set` when the user moves it, and returns a function that shows a value.

function snapped({ low, high, step }, value) {
  const rounded = +(low + Math.round((value - low) / step) * step).toFixed(10);
  return Math.min(high, Math.max(low, rounded));
}

// A setting in few words. Of a label such as "persistence φ", the symbol is enough.
function described({ kind, label }, value) {
  if (kind === "Toggle") return value ? label : `not ${label}`;
  if (kind === "Button") return value ? `${label} × ${value}` : "as it opened";
  if (typeof value === "string" && /^[a-z]/i.test(value)) return value;
  return `${label.match(/^[a-z ]+ ([^a-z ]{1,2})$/)?.[1] ?? label} = ${minus(String(value))}`;
}

// A range with a text box beside it. `read` turns typed text into a value, or into undefined.
function rangeWithBox(parent, label, range, { fromRange, toRange, read, written }, set) {
  const row = element("label", "ck-slider", parent);
  write(element("span", "ck-name", row), label);
  const slider = element("input", "", row, { type: "range", ...range });
  const box = element("input", "ck-value", row, { type: "text", spellcheck: false });
  slider.setAttribute("aria-label", label);
  box.setAttribute("aria-label", `${label}, value`);
  box.style.width = `${Math.max(...[range.min, range.max].map((v) => written(fromRange(v)).length), 4) + 1.6}ch`;
  let current;
  const show = (value) => {
    current = value;
    slider.value = toRange(value);
    slider.setAttribute("aria-valuetext", (box.value = written(value)));
    row.style.setProperty("--share", (slider.value - range.min) / (range.max - range.min));
  };
  slider.oninput = () => set(fromRange(slider.valueAsNumber));
  box.onfocus = () => box.select();
  box.onchange = () => {
    const value = read(box.value.trim());
    show(value ?? current);
    set(current);
  };
  box.onkeydown = ({ key }) => { if (key === "Enter") box.onchange(); }; // JupyterLab cancels Enter's own effect
  return show;
}

const CONTROLS = {
  Slider(parent, spec, set) {
    const { low, high, step, whole } = spec;
    const read = (text) => {
      const typed = text ? Number(text.replace("−", "-").replace(",", whole ? "" : ".")) : NaN;
      return Number.isNaN(typed) ? undefined : Math.min(high, Math.max(low, whole ? Math.round(typed) : typed));
    };
    const written = (v) => minus(v.toFixed(Math.max(decimals(step), Math.min(decimals(v), 4))));
    return rangeWithBox(parent, spec.label, { min: low, max: high, step }, { fromRange: Number, toRange: Number, read, written }, set);
  },

  Choice(parent, { label, options }, set) {
    if (options.length > 6) {
      const bare = (words) => String(words).toLowerCase().replaceAll(" ", "");
      const read = (text) => (text ? options.find((o) => bare(o).startsWith(bare(text))) : undefined);
      const ways = { fromRange: (i) => options[i], toRange: (v) => options.indexOf(v), read, written: String };
      const show = rangeWithBox(parent, label, { min: 0, max: options.length - 1, step: 1 }, ways, set);
      parent.lastChild.classList.toggle("ck-long", options.length > 50);
      return show;
    }
    const row = element("div", "ck-choice", parent), name = `ck-${Math.random()}`;
    row.setAttribute("role", "radiogroup");
    row.setAttribute("aria-label", label);
    write(element("span", "ck-name", row), label);
    const radios = options.map((option) => {
      const item = element("label", "", row);
      const radio = element("input", "", item, { type: "radio", name, onchange: () => set(option) });
      write(element("span", "", item), String(option));
      return radio;
    });
    return (value) => radios.forEach((radio, i) => (radio.checked = options[i] === value));
  },

  Toggle(parent, { label }, set) {
    const button = write(element("button", "", parent, { type: "button" }), label);
    return (value) => {
      button.setAttribute("aria-pressed", value);
      button.onclick = () => set(!value);
    };
  },

  Button(parent, { label, resets }, set) {
    const button = write(element("button", "", parent, { type: "button" }), label);
    return (value) => (button.onclick = () => set(value + 1, resets));
  },
};
