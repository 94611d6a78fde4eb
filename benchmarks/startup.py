"""From a new kernel to the first picture in JupyterLab, against importing statsmodels and drawing a line."""

from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from . import lab
from .memory import PEER
from .timing import aim, table

OURS = "import coursekit as ck\nck.widgets.arma()"
# The seconds from Run All to the first picture on the screen, and to the end of the cell.
RUN = """async () => {
    const start = performance.now(), since = () => (performance.now() - start) / 1000;
    const done = jupyterapp.commands.execute("notebook:run-all-cells").then(since);
    const drawn = () => document.querySelector(".ck-widget[data-frame]")
        || document.querySelector(".jp-OutputArea img")?.complete;
    while (!drawn()) await new Promise(requestAnimationFrame);
    return [since(), await done];
}"""


def measure() -> str:
    times = []
    with TemporaryDirectory() as folder, lab.serve(Path(folder)) as link, lab.chromium() as browser:
        for i, source in enumerate(7 * [OURS, PEER]):
            lab.write_notebook(Path(folder) / f"{i}.ipynb", source)
            page = lab.open_notebook(browser, link, f"{i}.ipynb")
            page.wait_for_timeout(2000)  # until the page has finished loading
            times.append(page.evaluate(RUN))
            page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
            page.context.close()
    (picture, end), (peer, _) = (map(median, zip(*times[i::2], strict=True)) for i in (0, 1))
    rows: list[list[object]] = [
        ["The widget is on the screen", picture, peer, picture / peer, aim("0.5", picture <= peer / 2)],
        ["The cell has ended, and its sliders answer", end, peer, end / peer, ""],
    ]
    return table(["", "Seconds", "Peer's", "Ratio", "Aim"], rows)
