"""Slider to pixels: `ck.widgets.arma` in JupyterLab and in marimo, against `interact` with matplotlib.

All draw the same four panels from the same numbers. An empty widget shows what Jupyter and the screen cost.
"""

import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from playwright.sync_api import Browser, Page

from coursekit.teaching import _chapters, _marimo

from . import lab
from .timing import aim, table

OURS = "import coursekit as ck\nck.widgets.arma(phi=0.5)"
FLOOR = """from coursekit.charts import Panel
from coursekit.widgets import Slider, Widget
Widget(lambda phi: Panel(""), phi=Slider(0.5, -0.99, 0.99, 0.01))"""
PEER = """
import coursekit as ck, matplotlib.pyplot as plt, numpy as np
from ipywidgets import interact

shocks = np.random.default_rng(3).standard_normal(200)

@interact(phi=(-0.99, 0.99, 0.01))
def draw(phi=0.5):
    process = ck.ARMA(phi)
    y = process.filter(shocks)
    _, axes = plt.subplot_mosaic("aaa;bcd", figsize=(9, 4.5))
    axes["a"].plot(y)
    for key, sample, theory in ("b", ck.acf, process.acf), ("c", ck.pacf, process.pacf):
        axes[key].axhspan(-0.14, 0.14, alpha=0.2)
        axes[key].bar(range(1, 16), sample(y, 15)[1:])
        axes[key].plot(theory(15)[1:], "o")
    axes["d"].bar(range(16), process.irf(15))
    for ax, title in zip(axes.values(), ["Simulated path", "ACF", "PACF", "Impulse response"]):
        ax.set(title=title, xlabel="x", ylabel="y")
    plt.show()
"""

# Notes the time of each input and, at each screen refresh, whether the picture is new or missing.
WATCH = """root => {
    const seen = (window.seen = { input: 0, frames: [], blanks: 0 });
    const note = () => (seen.input = performance.now());
    for (const type of ["keydown", "pointerup"]) addEventListener(type, note, true);
    const picture = () => {
        const image = root.querySelector("img");
        return image ? image.complete && image.src : root.dataset.frame;
    };
    let last = picture();
    (function refresh() {
        const now = picture();
        if (!now) seen.blanks++;
        else if (now !== last) (last = now), seen.frames.push(performance.now());
        requestAnimationFrame(refresh);
    })();
}"""


def _drive(page: Page, root: str, handle: str, track: str) -> dict[str, float]:
    page.locator(root).locator("img, canvas").first.wait_for()
    page.wait_for_timeout(3000)
    page.locator(root).first.evaluate(WATCH)
    delays = []
    page.locator(handle).first.focus()
    for _ in range(15):
        page.keyboard.down("ArrowLeft")
        time.sleep(1)  # leave the browser alone while it is being timed
        page.wait_for_function("seen.frames.at(-1) > seen.input")
        delays.append(page.evaluate("seen.frames.find(time => time > seen.input) - seen.input"))
        page.keyboard.up("ArrowLeft")
        time.sleep(0.2)

    page.evaluate("seen.frames = []; seen.blanks = 0")
    left, length, y = lab.grab(page, page.locator(track).first, 0.67)  # on the thumb, now at φ = 0.35
    start = time.monotonic()
    while (elapsed := time.monotonic() - start) < 5:
        page.mouse.move(left + length * (0.1 + 0.57 * abs(elapsed % 2 - 1)), y)
    page.mouse.up()
    page.wait_for_timeout(4000)
    seen = page.evaluate("seen")
    late = [when - seen["input"] for when in seen["frames"] if when > seen["input"]]
    page.context.close()
    return {
        "Key press to pixels, ms": statistics.median(delays[2:]),
        "Frames in a 5 s drag": len(seen["frames"]) - len(late),
        "Refreshes with no picture (flicker)": seen["blanks"],
        "Frames after release (backlog)": len(late),
        "Release to the last frame, ms": max(late, default=0),
    }


def _in_lab(browser: Browser, link: str, path: Path, source: str) -> Page:
    lab.write_notebook(path, source)
    lab.run_all(page := lab.open_notebook(browser, link, path.name))
    return page


def _in_marimo(browser: Browser, link: str, path: Path) -> Page:
    path.with_suffix(".py").write_bytes(_marimo.convert(_chapters.read(path), path.stem))
    return lab.open_marimo(browser, link, path.stem)


def measure() -> str:
    ours, theirs = (".ck-widget", *["[type=range]"] * 2), (".jp-OutputArea", ".noUi-handle", ".noUi-base")
    results = []
    with (
        TemporaryDirectory() as name,
        lab.serve(folder := Path(name)) as jupyter,
        lab.serve(folder, "--marimo") as marimo,
        lab.chromium() as browser,
    ):
        for i in range(3):  # in turns, so that all meet the same load
            results.append(_drive(_in_lab(browser, jupyter, path := folder / f"ours{i}.ipynb", OURS), *ours))
            results.append(_drive(_in_marimo(browser, marimo, path), *ours))
            results.append(_drive(_in_lab(browser, jupyter, folder / f"floor{i}.ipynb", FLOOR), *ours))
            results.append(_drive(_in_lab(browser, jupyter, folder / f"peer{i}.ipynb", PEER), *theirs))
    found = pd.concat([pd.DataFrame(results[i::4]).median() for i in range(4)], axis=1)
    sooner = found.iloc[0, 3] / found.iloc[0, :3]
    rows = [[name, *(f"{value:.0f}" for value in row)] for name, row in found.iterrows()]
    rows.append(["Times sooner", *(f"{times:.1f}" for times in sooner), ""])
    rows.append(["Aim", *(aim("20", times >= 20) for times in sooner.iloc[:2]), "", ""])
    return table(["", "In JupyterLab", "In marimo", "An empty widget", "`interact` in JupyterLab"], rows)
