// The course in JupyterLab and Notebook 7. It needs no build: the last lines speak module federation by hand.
(() => {
  const STYLE = `
    .ck-banner { display: flex; min-height: 44px; align-items: center; gap: 12px; padding: 0 12px; background: var(--jp-layout-color2); font-size: var(--jp-ui-font-size1); color: var(--jp-ui-font-color1); }
    .ck-banner button { flex: none; padding: 6px 14px; border: 0; border-radius: 6px; background: #0072b2; color: #fff; font: inherit; font-weight: 600; cursor: pointer; }
    .jp-mod-dirty + .jp-Cell .ck-feedback { display: none; }`;
  const GO_TO = "coursekit:go-to"; // kept in the browser, since Notebook 7 opens each notebook in a new tab
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const tagged = (cell, tag) => cell?.model.getMetadata("tags")?.includes(tag);
  const source = (cell) => cell.model.sharedModel.getSource();
  const code = (panel) => panel.content.widgets.filter((cell) => cell.model.type === "code" && source(cell).trim());
  const ours = (panel) => panel.model?.getMetadata("coursekit") ?? {};

  function activate(app, tracker, { NotebookActions }, { Widget }, { PageConfig, PathExt }) {
    document.head.append(Object.assign(document.createElement("style"), { textContent: STYLE }));
    const fresh = new WeakSet(); // notebooks in whose kernel nothing has run
    const queued = new WeakSet(), edited = new WeakSet(), runners = new WeakMap();

    // Only `coursekit start` knows the secret, so no notebook from elsewhere can have its name's mark.
    async function isMarked(panel) {
      const secret = PageConfig.getOption("coursekitSecret"), name = PathExt.basename(panel.context.path);
      const digest = secret && (await crypto.subtle?.digest("SHA-256", new TextEncoder().encode(secret + name)));
      return !!digest && ours(panel).mark === [...new Uint8Array(digest)].map((b) => b.toString(16).padStart(2, "0")).join("");
    }

    // Pictures that arrive above a cell push it off the screen, so it is held there until the reader moves.
    async function goTo(panel) {
      const [path, id] = JSON.parse(localStorage.getItem(GO_TO) ?? "[]"), book = panel.content;
      if (path !== panel.context.path) return;
      localStorage.removeItem(GO_TO);
      const index = book.widgets.findIndex((cell) => cell.model.id === id), moved = new AbortController();
      if (index < 0) return;
      for (const type of ["wheel", "pointerdown", "keydown"]) addEventListener(type, () => moved.abort(), { capture: true, signal: moved.signal });
      book.activeCellIndex = index;
      for (let i = 0; i < 200 && !moved.signal.aborted && !panel.isDisposed; i++) {
        book.scrollToItem(index, "start").catch(() => {});
        await pause(300);
      }
      moved.abort();
    }

    async function isOutdated(panel) {
      const setUp = code(panel).find((cell) => tagged(cell, "set-up")), seal = setUp && source(setUp).match(/"(\d+:[^"]+)"/)?.[1];
      if (!seal) return false;
      const user_expressions = { same: `lesson._book.seal == "${seal}"` };
      const { content } = await panel.sessionContext.session.kernel.requestExecute({ code: "", silent: true, user_expressions }).done;
      return content.user_expressions?.same?.data?.["text/plain"] === "False";
    }

    async function welcome(panel) {
      await panel.context.ready;
      if (!ours(panel).runs) return;
      const banner = new Widget(), session = panel.sessionContext;
      const run = () => (banner.hide(), NotebookActions.runCells(panel.content, code(panel), session));
      banner.addClass("ck-banner");
      banner.node.append(Object.assign(document.createElement("button"), { textContent: "▶ Run this notebook", onclick: run }), "That brings it to life.");
      banner.hide();
      panel.contentHeader.addWidget(banner);
      runners.set(panel, { run, banner });
      panel.content.activeCellChanged.connect((_, cell) => cell && edited.add(cell.model)); // or so it may be
      if (innerWidth < 700) app.shell.collapseLeft?.(); // on a phone, the list of files would fill the screen
      goTo(panel);

      await session.ready;
      const emptied = () => (fresh.add(panel), banner.show());
      session.statusChanged.connect((_, status) => status.endsWith("restarting") && emptied());
      session.kernelChanged.connect(emptied);
      const kernel = session.session?.kernel;
      if (!kernel) return emptied();
      fresh.add(panel);
      const { content } = await kernel.requestExecute({ code: "", silent: true }).done;
      // After a reload the kernel lives on. If an update has since brought new keys, it still has the old ones.
      const lives = content.execution_count && !(await isOutdated(panel));
      if (lives) fresh.delete(panel);
      if ((!lives || ours(panel).runs === "always") && (await isMarked(panel))) run();
      else if (content.execution_count < code(panel).length || code(panel).some((cell) => !cell.model.executionCount)) banner.show();
    }

    const panelOf = (notebook) => tracker.find((panel) => panel.content === notebook);
    const checkAfter = (notebook, cell) => {
      const next = notebook.widgets[notebook.widgets.indexOf(cell) + 1], graded = (c) => c?.model.getMetadata("nbgrader") ?? {};
      const isCheck = tagged(cell, "answer") ? tagged(next, "check") : graded(cell).solution && graded(next).grade;
      return isCheck && next.model.type === "code" ? next : null;
    };

    NotebookActions.executionScheduled.connect((_, { notebook, cell }) => {
      const panel = panelOf(notebook);
      if (!panel) return;
      queued.add(cell);
      checkAfter(notebook, cell)?.model.clearExecution(); // it judged the answer that was there before
      if (cell === code(panel).at(-1)) runners.get(panel)?.banner.hide();
      const setUp = code(panel).find((each) => tagged(each, "set-up"));
      if (cell === setUp) fresh.delete(panel);
      // An answer can be checked even in a kernel that has just been restarted.
      if (setUp && (tagged(cell, "answer") || tagged(cell, "card")) && fresh.delete(panel)) {
        panel.sessionContext.session?.kernel?.requestExecute({ code: source(setUp), silent: true });
      }
    });

    // An answer is saved as soon as it has run, so that a closed tab cannot lose it.
    const saving = new WeakMap();
    NotebookActions.executed.connect((_, { notebook, cell }) => {
      const panel = panelOf(notebook);
      if (!panel || !ours(panel).runs || !tagged(cell, "answer") || !edited.delete(cell.model)) return;
      clearTimeout(saving.get(panel));
      saving.set(panel, setTimeout(() => panel.isDisposed || panel.context.save(), 300));
    });

    // In homework for credit, running an answer runs the check below it, unless that is about to run anyway.
    NotebookActions.executed.connect((_, { notebook, cell, success }) => {
      const panel = panelOf(notebook), check = checkAfter(notebook, cell);
      queued.delete(cell);
      const failed = cell.model.outputs?.toJSON().some((output) => output.output_type === "error");
      if (!success || failed || !check || !ours(panel).release || queued.has(check)) return;
      NotebookActions.runCells(notebook, [check], panel.sessionContext);
    });

    document.addEventListener("click", async (event) => {
      const link = event.composedPath().find((node) => node.dataset?.ckNotebook);
      const home = link && tracker.find((panel) => panel.node.contains(link));
      if (!home) return;
      event.preventDefault();
      const path = PathExt.join(PathExt.dirname(home.context.path), link.dataset.ckNotebook);
      const open = tracker.find((panel) => panel.context.path === path);
      localStorage.setItem(GO_TO, JSON.stringify([path, link.dataset.ckCell]));
      await app.commands.execute("docmanager:open", { path });
      if (open) goTo(open);
      if (open && ours(open).runs === "always" && (await isMarked(open))) runners.get(open).run();
    }, true);

    // Widgets and cards shut out Jupyter's shortcuts. Ctrl+S must get through, and those that are bound to
    // whatever has the focus must not, or X on a slider would cut its cell.
    addEventListener("keydown", (event) => {
      const { target, key } = event, isCommand = event.ctrlKey || event.metaKey;
      if (!target.closest?.(".ck-widget, .ck-card")) return;
      const isOurs = !isCommand && (key?.length === 1 || (target.matches("input") && /^Arrow|^Home|^End/.test(key)));
      target.toggleAttribute("data-lm-suppress-shortcuts", isOurs);
      if (!isCommand || event.altKey || event.keyCode !== 83) return;
      event.preventDefault();
      app.commands.execute("docmanager:save");
    }, true);

    // The start page has all work saved before a download or an update, and read again after a change.
    const channel = new BroadcastChannel("coursekit");
    const tasks = {
      save: ({ context, model }) => model.dirty && context.save(),
      async reload(panel) {
        const { last_modified } = await app.serviceManager.contents.get(panel.context.path, { content: false });
        if (last_modified === panel.context.contentsModel.last_modified) return;
        await panel.context.revert();
        fresh.add(panel); // so that the next answer is judged by the keys that it now has
        runners.get(panel)?.banner.show();
      },
    };
    channel.onmessage = async ({ data }) => {
      if (!tasks[data]) return;
      channel.postMessage("started");
      await Promise.allSettled(tracker.filter(() => true).map(tasks[data]));
      channel.postMessage("ended");
    };

    tracker.forEach(welcome);
    tracker.widgetAdded.connect((_, panel) => welcome(panel));
  }

  // jupyterlab-slideshow saves that it is presenting, and would open every later page as slides.
  async function leaveSlides(app, settings) {
    const plugin = "jupyterlab-slideshow:plugin";
    if (!app.hasPlugin(plugin) || !(await settings.load(plugin)).composite.active) return;
    await app.restored;
    for (let i = 0; i < 50 && !document.body.dataset.jpDeckMode; i++) await pause(100);
    await app.commands.execute("deck:stop");
    await settings.set(plugin, "active", false);
  }

  let shared;
  const library = async (name) => (await Object.values(shared[name])[0].get())();
  (globalThis._JUPYTERLAB ??= {}).coursekit = {
    init: (scope) => void (shared = scope),
    async get() {
      const names = ["@jupyterlab/notebook", "@lumino/widgets", "@jupyterlab/coreutils", "@jupyterlab/settingregistry"];
      const [notebook, widgets, utilities, { ISettingRegistry }] = await Promise.all(names.map(library));
      const plugin = { id: "coursekit:plugin", autoStart: true, requires: [notebook.INotebookTracker, ISettingRegistry] };
      plugin.activate = (app, tracker, settings) => {
        activate(app, tracker, notebook, widgets, utilities);
        if (!document.getElementById("ck-status")) leaveSlides(app, settings); // but not in `coursekit present`
      };
      return () => ({ __esModule: true, default: plugin });
    },
  };
})();
