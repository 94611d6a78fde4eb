// The start page: where to go on, how each chapter stands, and the download, restoring and update of the work.

const PIECE = 2 ** 21; // bytes in one message, which the server limits
const pause = (ms) => new Promise((done) => setTimeout(done, ms));

function link(parent, { words, href, file, cell }, className = "") {
  const node = element("a", className, parent, { textContent: words, href });
  Object.assign(node.dataset, { ckNotebook: file, ckCell: cell }); // JupyterLab opens it in a tab of its own
}

// Have every open notebook do something, in any tab of this site. Each says when it starts and ends.
async function everywhere(task) {
  const channel = new BroadcastChannel("coursekit");
  let busy = 0;
  channel.onmessage = ({ data }) => (busy += { started: 1, ended: -1 }[data] ?? 0);
  channel.postMessage(task);
  await pause(500);
  for (let i = 0; busy > 0 && i < 300; i++) await pause(100);
  channel.close();
}

function render({ model, el }) {
  const card = frame(model, el, draw), part = (name, tag = "div") => element(tag, `ck-${name}`, card.body);
  const waiting = part("waiting", "p"), next = part("actions"), list = part("chapters", "ul");
  const extra = part("extra", "p"), review = part("review", "p"), last = part("last", "details");
  const actions = part("actions"), news = part("verdict");
  const picker = element("input", "", actions, { type: "file", accept: ".zip", hidden: true, onchange: restore });
  button(actions, "Download all my work", download);
  button(actions, "Put my work back", () => picker.click());
  button(actions, "Update", update);
  news.setAttribute("aria-live", "polite");
  let drawn = "", awaited = false;

  async function send(words, messages) {
    if (model.get("_saved") || model.comm_live === false) return (card.trouble.textContent = ASLEEP);
    (news.textContent = words), (awaited = true);
    await everywhere("save");
    for (const [content, buffers] of await messages()) model.send(content, undefined, buffers);
  }

  function download() {
    send("Gathering your work…", () => [[{ action: "download" }, []]]);
  }

  function update() {
    send("Looking for an update…", () => [[{ action: "update" }, []]]);
  }

  function restore() {
    const [file] = picker.files;
    if (file) send("Putting your work back…", async () => {
      const bytes = await file.arrayBuffer(), count = Math.max(1, Math.ceil(bytes.byteLength / PIECE));
      picker.value = "";
      return Array.from({ length: count }, (_, i) => [{ action: "restore", first: !i, last: i === count - 1 }, [bytes.slice(i * PIECE, (i + 1) * PIECE)]]);
    });
  }

  function hear({ words, name }, buffers) {
    if (!awaited) return; // another view of this card asked
    (news.textContent = words), (awaited = false);
    if (!name) return everywhere("reload"), card.ask("look");
    const href = URL.createObjectURL(new Blob(buffers, { type: "application/zip" }));
    element("a", "", null, { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  function draw({ request, ...view }) {
    if (drawn === (drawn = JSON.stringify(view))) return; // so that a link keeps the focus
    for (const node of [waiting, next, list, extra, review, last]) node.replaceChildren();
    if (view.waiting) waiting.append("An update is waiting. It keeps all your work. "), button(waiting, "Update", update);
    if (view.extra?.length) extra.append("Also to hand in:"), view.extra.forEach((each) => link(extra, each));
    if (view.news?.length) view.news.forEach((textContent, i) => element(i ? "p" : "summary", "", last, { textContent }));
    if (view.next) link(next, view.next, "ck-main");
    for (const { chapter, solved, total, state, others } of view.rows) {
      const row = element("li", "", list);
      link(row, chapter);
      const standing = element("span", "", row), more = element("span", "", row);
      if (total) element("progress", "", standing, { value: solved, max: total, ariaHidden: true });
      standing.append(state);
      others.forEach((other) => link(more, other));
    }
    view.review ? link(review, view.review) : review.append("Whatever you miss will come back in a review.");
  }

  // Work in other tabs shows here whenever this page comes back into view.
  const look = () => !model.get("_saved") && model.comm_live !== false && !document.hidden && card.ask("look");
  const seen = new IntersectionObserver((entries) => entries.at(-1).isIntersecting && look());
  seen.observe(card.root);
  document.addEventListener("visibilitychange", look);
  model.on("msg:custom", hear);
  card.update();
  return () => (seen.disconnect(), document.removeEventListener("visibilitychange", look), model.off("msg:custom", hear), card.close());
}

export default { render };
