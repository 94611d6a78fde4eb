"""What students waited for in the first release of coursekit, timed with its code and with today's."""

import compileall
import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from coursekit._files import shipped

from . import lab
from .timing import aim, table

RELEASE = "6758480"
BREAKS = """import time, numpy as np, coursekit as ck
y = ck.ARMA(0.5).simulate(500, 0).to_numpy() + (np.arange(500) > 250)
start = time.process_time(); words = str(ck.bai_perron(y, cov="hac")); print(time.process_time() - start)"""


def checked_out(folder: Path) -> Path:
    subprocess.run(["git", "clone", "-q", shipped("chapters").parent, old := folder / "old"], check=True)
    subprocess.run(["git", "-C", old, "checkout", "-q", RELEASE], check=True)
    compileall.compile_dir(old / "coursekit", quiet=1)
    return old


def _run_all(folder: Path, old: Path) -> list[list[float]]:
    """The first release's chapter: with today's code, with its own, and with today's but no `ck.plot`."""
    chapter = (old / "chapters" / "02-arma.ipynb").read_text(encoding="utf-8")
    (folder / "arma.ipynb").write_text(chapter, encoding="utf-8")
    (folder / "bare.ipynb").write_text(chapter.replace("ck.plot(", "(lambda *_: None)("), encoding="utf-8")
    command = sys.executable, "-m", "jupyterlab", "--allow-root", f"--ServerApp.root_dir={folder}"
    with (
        lab.server(*command) as today,
        lab.server(*command, env={"PYTHONPATH": str(old)}) as then,
        lab.chromium() as browser,
    ):
        runs = (today, "arma.ipynb"), (then, "arma.ipynb"), (today, "bare.ipynb")
        return [[lab.run_all_seconds(browser, *run) for run in runs] for _ in range(5)]


def _breaks(folder: Path, **variables: str) -> float:
    return float(
        subprocess.check_output([sys.executable, "-c", BREAKS], cwd=folder, env=os.environ | variables)
    )


def measure() -> str:
    with TemporaryDirectory() as name:
        old = checked_out(folder := Path(name))
        printing = [[_breaks(folder), _breaks(folder, PYTHONPATH=str(old))] for _ in range(5)]
        now, then, bare = map(median, zip(*_run_all(folder, old), strict=True))
    fast, slow = map(median, zip(*printing, strict=True))
    rows: list[list[object]] = [
        ["Run All in JupyterLab, on its ARMA chapter", now, then, then / now, aim("2", then >= 2 * now)],
        ["The same, if `ck.plot` drew nothing", bare, then, then / bare, ""],
        ["Printing Bai-Perron with HAC errors, T = 500", fast, slow, slow / fast, aim("5", slow >= 5 * fast)],
    ]
    return table(["", "Seconds", "The first release", "Times faster", "Aim"], rows)
