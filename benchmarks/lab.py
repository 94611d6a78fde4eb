"""A real JupyterLab in a real Chromium, for the benchmarks and the browser tests."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Locator, Page, sync_playwright

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
COURSEKIT = sys.executable, "-P", "-m", "coursekit"
KERNEL = "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel"
COUNTS = """jupyterapp.shell.currentWidget.content.widgets
    .filter(cell => cell.model.type === "code").map(cell => cell.model.executionCount)"""


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def server(*command: str | Path, env: dict[str, str] | None = None) -> Iterator[str]:
    """Run a command that serves notebooks, with none of the user's settings. Gives its link."""
    with tempfile.TemporaryDirectory() as name:
        home, port = Path(name), free_port()
        (home / "jupyter_lab_config.json").write_text(json.dumps({"LabApp": {"expose_app_in_browser": True}}))
        places = [
            "JUPYTER_CONFIG_DIR",
            "JUPYTER_DATA_DIR",
            "JUPYTER_RUNTIME_DIR",
            "XDG_CONFIG_HOME",
            "XDG_STATE_HOME",
        ]
        private, log = os.environ | dict.fromkeys(places, name) | (env or {}), home / "log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*command, "--no-browser", "--port", str(port)],
                env=private, cwd=home, stdin=subprocess.DEVNULL, stdout=output, stderr=output,
            )  # fmt: skip
        try:
            deadline = time.monotonic() + 300
            while not (link := re.search(rf"http://localhost:{port}\S*token=[\w-]+", log.read_text())):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.2)
            wait_for(port)
            yield link[0]
        finally:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(30)
            process.kill()  # if stopped during a request, Jupyter may wait on a worker thread for ever
            process.wait()


def serve(folder: Path, *options: str) -> AbstractContextManager[str]:
    return server(*COURSEKIT, "start", folder, *options)


def wait_for(port: int) -> None:
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        with socket.socket() as probe:
            if not probe.connect_ex(("127.0.0.1", port)):
                return
        time.sleep(0.2)
    raise RuntimeError(f"Nothing is listening on port {port}.")


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update"]
        flags.append("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1")
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
        yield browser
        browser.close()


def write_notebook(path: Path, *sources: str) -> None:
    import nbformat

    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def execute(page: Page, command: str, **arguments: Any) -> None:
    page.evaluate(
        "async ([id, args]) => { await jupyterapp.commands.execute(id, args) }", [command, arguments]
    )


def open_notebook(browser: Browser, link: str, name: str, **context: Any) -> Page:
    """A page with this notebook alone in it, and its kernel ready."""
    context.setdefault("viewport", {"width": 1280, "height": 900})
    page = browser.new_context(**context).new_page()
    page.set_default_timeout(90_000)
    site, token = link.split("/lab")[0], link.split("?")[1]
    page.goto(f"{site}/lab/workspaces/w{time.monotonic_ns()}/tree/{name}?{token}")
    page.wait_for_function(f"window.jupyterapp && {KERNEL}?.status === 'idle'")
    page.evaluate("jupyterapp.shell.collapseLeft()")
    return page


def open_marimo(browser: Browser, link: str, name: str) -> Page:
    page = browser.new_context(viewport={"width": 1280, "height": 900}).new_page()
    page.set_default_timeout(120_000)
    page.goto(link)
    page.get_by_text(f"{name}.py" if "/" not in name else "start.py").first.wait_for()
    page.goto(f"{link.split('?')[0]}?file={name}.py")
    return page


def run_all(page: Page) -> None:
    execute(page, "notebook:run-all-cells")
    page.wait_for_function(f"{KERNEL}.status === 'idle'")


def run_all_seconds(browser: Browser, link: str, name: str) -> float:
    """In a new kernel, once the page has finished loading."""
    page = open_notebook(browser, link, name)
    page.wait_for_timeout(2000)
    start = time.perf_counter()
    run_all(page)
    seconds = time.perf_counter() - start
    assert page.evaluate(f"{COUNTS}.every(Boolean)"), f"A cell of {name} failed."
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.context.close()
    return seconds


def finished(page: Page, name: str) -> list[dict[str, Any]]:
    """Wait until this notebook has run itself. Gives its outputs."""
    ours = f"window.jupyterapp?.shell.currentWidget?.context?.path.endsWith('{name}') && {KERNEL}"
    page.wait_for_function(f"{ours}?.status === 'busy' || ({ours} && {COUNTS}.every(Boolean))", polling=100)
    page.wait_for_timeout(1500)  # a copy that was saved has its counts until it starts
    done = f"{KERNEL}.status === 'idle' && {COUNTS}.every(Boolean)"
    page.wait_for_function(done, polling=250, timeout=600_000)
    return list(
        page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells.flatMap(c => c.outputs ?? [])")
    )


def grab(page: Page, slider: Locator, share: float) -> tuple[float, float, float]:
    """Press the mouse on a slider, this share of the way along. Gives its left end, length and y."""
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    assert box is not None
    left, length, y = box["x"] + 8, box["width"] - 16, box["y"] + box["height"] / 2
    page.mouse.move(left + share * length, y)
    page.mouse.down()
    return left, length, y


def show(page: Page, words: str) -> Locator:
    """Scroll to the cell of the chapter that holds these words."""
    i = page.evaluate(
        """async words => {
            const book = jupyterapp.shell.currentWidget.content;
            const i = book.widgets.findIndex(cell => cell.model.sharedModel.getSource().includes(words));
            await book.scrollToItem(i, "center");
            return i;
        }""",
        words,
    )
    page.wait_for_timeout(500)
    return page.locator(f'.jp-Cell[data-windowed-list-index="{i}"]:visible')
