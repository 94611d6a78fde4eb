// One panel: a title, a legend, a canvas, and a read-out under the pointer.

class PanelView {
  constructor(parent, onDrag) {
    this.node = element("figure", "ck-panel", parent);
    const head = element("figcaption", "", this.node);
    this.title = element("b", "", head);
    this.legend = element("span", "ck-legend", head);
    this.area = element("div", "ck-area", this.node);
    this.canvas = element("canvas", "", this.area);
    this.canvas.setAttribute("role", "img");
    this.note = element("div", "ck-note", this.area);
    this.rule = element("div", "ck-rule", this.area, { hidden: true });
    this.tip = element("div", "ck-tip", this.area, { hidden: true });
    this.resized = new ResizeObserver(() => this.spec && this.paint());
    this.resized.observe(this.area);

    const point = (event) => {
      const corner = this.area.getBoundingClientRect(), zoom = corner.width / this.area.clientWidth;
      this.pointer = [(event.clientX - corner.left) / zoom, (event.clientY - corner.top) / zoom];
      const dragged = this.spec.drag && this.area.hasPointerCapture(event.pointerId);
      if (dragged) onDrag(this.spec.drag, [this.view.toX(this.pointer[0]), this.view.toY(this.pointer[1])]);
      if (dragged) this.pointer = null;
      this.readOut();
    };
    this.area.onpointermove = point;
    this.area.onpointerdown = (event) => {
      if (this.spec.drag) this.area.setPointerCapture(event.pointerId);
      point(event);
    };
    this.area.onpointerleave = () => { this.pointer = null; this.readOut(); };
  }

  remove() {
    this.resized.disconnect();
    this.node.remove();
  }

  show(spec, theme, dragging) {
    if (spec.x !== this.spec?.x || spec.y !== this.spec?.y) this.xlim = this.ylim = null;
    Object.assign(this, { spec, theme });
    this.xlim = spec.xlim ?? limits(this.xlim, extent(spec.marks, "x"), dragging ? 0.15 : 0.008, dragging ? 0.1 : 0.95);
    this.ylim = spec.ylim ?? limits(this.ylim, extent(spec.marks, "y"), dragging ? 0.25 : 0.12, dragging ? 0.1 : 0.45);
    for (const name of ["wide", "equal", "drag"]) this.node.classList.toggle(`ck-${name}`, !!spec[name]);
    write(this.title, spec.title);
    write(this.note, spec.note);
    this.showLegend();
    this.canvas.setAttribute("aria-label", this.description());
  }

  color(mark) {
    return COLORS[mark.color][+this.theme.dark];
  }

  showLegend() {
    const named = this.spec.marks.map((m) => (m.ghost ? { ...m, label: "pinned" } : m)).filter((m) => m.label && m.kind !== "text" && m.kind !== "surface");
    const entries = [...new Map(named.map((m) => [m.label, m])).values()];
    const key = JSON.stringify(entries.map((m) => [m.label, m.kind, m.style, this.color(m)]));
    if (key === this.legend.key) return;
    this.legend.key = key;
    this.legend.replaceChildren();
    for (const mark of entries) {
      const entry = element("span", "", this.legend), swatch = element("i", `ck-key-${mark.kind}`, entry);
      Object.assign(swatch.style, { color: this.color(mark), borderTopStyle: mark.style });
      write(element("span", "", entry), mark.label);
    }
  }

  xText(x) {
    return this.spec._names[x - 1] ?? (this.spec.dates ? dateText(x, this.spec.dates) : figure(x));
  }

  description() {
    const { title, x, y, note, marks } = this.spec;
    const ranges = marks.filter((m) => m.color !== "grey" && m.kind !== "text").map((m) => {
      if (m.kind === "vline") return `${m.label} at ${this.xText(m.x[0])}.`;
      const values = m.y.filter(Number.isFinite).sort();
      return values.length ? `${m.label || y} from ${figure(values[0], 3)} to ${figure(values.at(-1), 3)}.` : "";
    });
    return [`${title}: ${y} against ${x}.`, ...ranges, note].join(" ");
  }

  paint() {
    const { spec, canvas, theme } = this, wide = this.area.clientWidth, tall = this.area.clientHeight;
    if (wide < 100) return;
    const pen = canvas.getContext("2d"), em = theme.size, ratio = devicePixelRatio;
    const size = { width: Math.round(wide * ratio), height: Math.round(tall * ratio) };
    if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
    pen.reset();
    pen.scale(ratio, ratio);
    pen.font = `${em}px ${theme.font}`;
    pen.lineJoin = "round";

    const above = spec.note ? this.note.offsetTop + this.note.offsetHeight : 0, { xlim, ylim } = this;
    const box = { top: above + 0.6 * em, right: wide - em, bottom: tall - 3 * em };
    const yTicks = ticks(ylim, Math.min(8, (box.bottom - box.top) / (1.6 * em)));
    box.left = Math.max(2.4 * em, ...yTicks.map(([, t]) => pen.measureText(t).width)) + 1.9 * em;
    if (spec.equal) {
      const [dx, dy] = [xlim[1] - xlim[0], ylim[1] - ylim[0]];
      const unit = Math.min((box.right - box.left) / dx, (box.bottom - box.top) / dy);
      Object.assign(box, { right: box.left + unit * dx, bottom: box.top + unit * dy });
    }
    const map = ([a, b], [c, d]) => (v) => c + ((v - a) / (b - a)) * (d - c);
    const near = (f) => (v) => Math.max(-1e5, Math.min(1e5, f(v)));
    const across = [box.left, box.right], up = [box.bottom, box.top];
    const X = near(map(xlim, across)), Y = near(map(ylim, up));
    this.view = { box, X, Y, toX: map(across, xlim), toY: map(up, ylim), paper: theme.paper };

    const xTicks = ticks(xlim, Math.min(15, (box.right - box.left) / ((spec.dates ? 5 : 3.2) * em)), spec);
    const rule = (strong, ...rectangle) => {
      pen.globalAlpha = strong ? 0.45 : 0.13;
      pen.fillRect(...rectangle);
      pen.globalAlpha = 1;
    };
    Object.assign(pen, { fillStyle: theme.muted, textAlign: "right", textBaseline: "middle" });
    for (const [v, label] of yTicks) {
      rule(!v, box.left, Math.round(Y(v) - 0.5), box.right - box.left, 1);
      pen.fillText(label, box.left - 0.5 * em, Y(v));
    }
    pen.textAlign = "center";
    for (const [v, label] of xTicks) {
      const top = spec.equal ? box.top : box.bottom;
      rule(!spec.equal || !v, Math.round(X(v) - 0.5), top, 1, box.bottom + 3 - top);
      pen.fillText(label, Math.min(X(v), wide - pen.measureText(label).width / 2), box.bottom + em);
    }
    pen.fillText(spec.x, (box.left + box.right) / 2, box.bottom + 2.3 * em);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText(spec.y, -(box.top + box.bottom) / 2, 0.7 * em);
    pen.restore();

    pen.beginPath();
    pen.rect(box.left, box.top, box.right - box.left, box.bottom - box.top);
    pen.clip();
    for (const mark of spec.marks) {
      pen.save();
      pen.strokeStyle = pen.fillStyle = this.color(mark);
      if (mark.ghost) pen.globalAlpha = 0.7;
      PAINT[mark.kind](pen, mark, this.view);
      pen.restore();
    }
    this.readOut();
  }

  // The values nearest to the pointer: by x alone on a curve, and by x and y in a plane.
  nearest([px, py]) {
    const { spec, view: { X, Y, toX, toY } } = this, ground = spec.marks.find((m) => m.kind === "surface");
    if (spec.equal || ground) {
      const dots = spec.marks.filter((m) => m.kind === "points").flatMap((m) => [...m.x].map((x, i) => [x, m.y[i]]));
      const [x, y] = dots.find(([x, y]) => Math.hypot(X(x) - px, Y(y) - py) < 9) ?? [toX(px), toY(py)];
      const z = ground ? height(ground, x, y) : NaN, rows = [[spec.x, figure(x, 3)], [spec.y, figure(y, 3)]];
      return { rows: Number.isNaN(z) ? rows : [...rows, [ground.label || "height", figure(z)]] };
    }
    const readable = (m) => ["line", "bars", "points"].includes(m.kind) || (m.kind === "band" && m.x.length > 2 && m.label);
    const found = spec.marks.filter((m) => readable(m) && m.x.length).map((mark) => {
      const i = mark.x.reduce((best, x, j) => (Math.abs(X(x) - px) < Math.abs(X(mark.x[best]) - px) ? j : best), 0);
      return { mark, i, gap: Math.abs(X(mark.x[i]) - px) };
    }).filter(({ mark, i }) => !Number.isNaN(mark.y[i]));
    if (!found.length) return { rows: [] };
    const best = found.reduce((a, b) => (b.gap < a.gap ? b : a)), x = best.mark.x[best.i];
    const rows = found.filter(({ gap }) => gap < best.gap + 3).map(({ mark, i }) =>
      [(mark.ghost ? "pinned " : "") + (mark.label || spec.y), figure(mark.y[i]) + (mark.kind === "band" ? ` to ${figure(mark.z[i])}` : "")]);
    const distinct = rows.filter((row, i) => rows.findIndex((other) => `${other}` === `${row}`) === i);
    return { at: X(x), rows: [[spec.x, this.xText(x)], ...distinct] };
  }

  readOut() {
    const { box } = this.view ?? {}, [px, py] = this.pointer ?? [];
    const inside = box && px >= box.left && px <= box.right && py >= box.top && py <= box.bottom;
    const { at, rows } = inside ? this.nearest(this.pointer) : { rows: [] };
    this.tip.hidden = !rows.length;
    this.rule.hidden = at === undefined;
    if (!rows.length) return;
    this.tip.replaceChildren(...rows.flatMap(([name, value]) => [write(element("span"), name), write(element("b"), value)]));
    const left = px + 14 + this.tip.offsetWidth < this.area.clientWidth ? px + 14 : px - 14 - this.tip.offsetWidth;
    Object.assign(this.tip.style, { left: `${Math.max(left, 0)}px`, top: `${box.top}px` });
    Object.assign(this.rule.style, { left: `${at}px`, top: `${box.top}px`, height: `${box.bottom - box.top}px` });
  }
}
