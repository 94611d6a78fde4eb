"""A class on a real JupyterHub, on loopback: each student runs a chapter in Chromium and moves a slider.

The browsers share the machine with the server.
"""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
from playwright.sync_api import Browser, Page

from coursekit.teaching._chapters import chapters

from . import lab
from .timing import table

RECIPE = Path(__file__).parents[1] / "hub" / "jupyterhub_config.py"
# The recipe as it stands, but with no system accounts, and on free ports.
TRIAL = """
c.JupyterHub.authenticator_class, c.JupyterHub.spawner_class = "dummy", "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {home!r} + "/{{username}}"
c.JupyterHub.bind_url, c.JupyterHub.hub_port = "http://127.0.0.1:{ports[0]}", {ports[1]}
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{ports[2]}"
c.Authenticator.allow_all = False  # as it is with system accounts
c.Spawner.args += ["--allow-root", "--LabApp.expose_app_in_browser=True"]
"""
# Moves the first slider to and fro about once a second, and notes how long each picture takes to come.
MOVE = """(moves) => { window.delays = (async () => {
    const widget = [...document.querySelectorAll(".ck-widget")].find(w => w.checkVisibility()), delays = [];
    const slider = widget.querySelector("[type=range]"), pause = (ms) => new Promise(r => setTimeout(r, ms));
    for (let i = 0; i < moves; i++) {
        await pause(500 + 1000 * Math.random());
        const drawn = new Promise((done, fail) => {
            new MutationObserver(done).observe(widget, {attributeFilter: ["data-frame"]});
            setTimeout(fail, 60_000, new Error("No picture came."));
        });
        const start = performance.now(), low = +slider.min, span = slider.max - low;
        slider.value = low + (slider.value - low > span / 2 ? 0.3 : 0.7) * span;
        slider.dispatchEvent(new Event("input", {bubbles: true}));
        await drawn;
        delays.push(performance.now() - start);
    }
    return delays;
})() }"""


@contextmanager
def hub(home: Path, names: list[str], **settings: str) -> Iterator[tuple[str, psutil.Process]]:
    ports = [lab.free_port() for _ in range(3)]
    (home / "config.py").write_text(RECIPE.read_text() + TRIAL.format(home=str(home), ports=ports))
    path = os.pathsep.join([os.environ["PATH"], str(Path(sys.executable).parent)])  # to find the proxy
    environment = os.environ | {"STUDENTS": " ".join(names), "PATH": path} | settings
    command = [sys.executable, "-m", "jupyterhub", "-f", "config.py"]
    with (
        (home / "log").open("w") as log,
        subprocess.Popen(command, cwd=home, env=environment, stdout=log, stderr=log) as process,
    ):
        try:
            for port in ports:
                lab.wait_for(port)
            yield f"http://127.0.0.1:{ports[0]}", psutil.Process(process.pid)
        finally:
            process.terminate()


def log_in(browser: Browser, site: str, name: str) -> Page:
    page = browser.new_context(viewport={"width": 1280, "height": 900}).new_page()
    page.set_default_timeout(600_000)
    while not (answer := page.goto(f"{site}/hub/login")) or not answer.ok:
        time.sleep(0.5)  # the proxy listens a moment before it knows the way to the hub
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill("trial")
    page.keyboard.press("Enter")
    page.wait_for_function(f"window.jupyterapp && {lab.KERNEL}?.status === 'idle'")
    return page


def run_chapter(page: Page, name: str) -> None:
    """Run a chapter in the only kernel, and scroll to its first widget."""
    lab.finished(page, "start.ipynb")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    lab.execute(page, "docmanager:open", path=f"course/{name}")
    lab.finished(page, name)
    lab.show(page, "ck.widgets.").locator("canvas").first.wait_for()


def move(pages: list[Page], moves: int) -> list[float]:
    for page in pages:
        page.evaluate(MOVE, moves)
    return [delay for page in pages for delay in page.evaluate("delays")]


def _family(process: psutil.Process) -> list[psutil.Process]:
    return [process, *process.children(recursive=True)]


def _cpu(process: psutil.Process) -> float:
    return float(sum(sum(member.cpu_times()[:2]) for member in _family(process)))


def _megabytes(process: psutil.Process) -> float:
    """Shared libraries are counted once, however many processes use them."""
    return float(sum(member.memory_full_info().pss for member in _family(process)) / 1e6)


def measure(students: int = 20) -> str:
    names = [f"s{i}" for i in range(students)]
    with TemporaryDirectory() as home, hub(Path(home), names) as (site, server), lab.chromium() as browser:
        pages, costs = [], []
        for i, name in enumerate(names):
            pages.append(log_in(browser, site, name))
            before = _cpu(server)
            run_chapter(pages[-1], chapters()[1 + i % 8].name)
            costs.append(_cpu(server) - before)
        alone = [delay for page in pages for delay in move([page], 4)]
        before = _cpu(server)
        together = move(pages, 30)
        per_move = (_cpu(server) - before) / len(together)
        own = [_megabytes(child) for child in server.children() if "singleuser" in " ".join(child.cmdline())]
        hub_alone = _megabytes(server) - sum(own)

    def wait(delays: list[float]) -> str:
        return f"{np.median(delays):.0f} ms; {np.percentile(delays, 95):.0f} ms"

    longer = np.median(together) / np.median(alone)
    rows = [
        ["Memory for a student's server and kernel: mean; most", f"{np.mean(own):.0f} MB; {max(own):.0f} MB"],
        ["Memory for the hub and its proxy", f"{hub_alone:.0f} MB"],
        ["Server CPU to run a chapter; for a move", f"{np.mean(costs):.1f} s; {1000 * per_move:.0f} ms"],
        ["Slider to picture, one student at a time: median; 95th percentile", wait(alone)],
        [f"The same with all at once, which is {longer:.1f} times as long", wait(together)],
    ]
    return table([f"{len(own)} students", ""], rows)
