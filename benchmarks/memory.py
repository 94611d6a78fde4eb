"""The peak memory of each chapter under Run All, beside a kernel that only imports statsmodels."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from coursekit.teaching._chapters import chapters

from . import lab
from .timing import table

PEER = "import statsmodels.tsa.api, matplotlib.pyplot as plt\nplt.plot([0, 1])"


def peak(process: psutil.Process) -> float:
    """The most that the process has had in memory, in MB."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[0]) * 1024 / 1e6


def _peaks(name: str) -> tuple[float, float]:
    with TemporaryDirectory() as folder, lab.serve(Path(folder)) as link, lab.chromium() as browser:
        lab.write_notebook(Path(folder) / "statsmodels.ipynb", PEER)
        page = lab.open_notebook(browser, link, name)
        lab.run_all(page) if name == "statsmodels.ipynb" else lab.finished(page, name)
        lab.execute(page, "docmanager:save")
        (kernel,) = (p for p in psutil.Process().children(True) if "ipykernel_launcher" in p.cmdline())
        return peak(kernel), peak(kernel.parent())


def measure() -> str:
    peer, _ = _peaks("statsmodels.ipynb")
    taught = [path.relative_to(chapters()[0].parent) for path in chapters()[1:] if path.stem != "project"]
    found = {path.stem: _peaks(str(path)) for path in taught}
    rows = [[name, kernel, f"{kernel / peer:.2f}", server] for name, (kernel, server) in found.items()]
    return table(["Chapter", "Kernel, MB", f"Ratio to the peer's {peer:.0f} MB", "Jupyter server, MB"], rows)
