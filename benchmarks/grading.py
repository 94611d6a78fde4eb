"""Grade a made-up class, beside the first release of coursekit and `nbgrader autograde`."""

import csv
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from coursekit._files import shipped
from coursekit.teaching._homework.master import Master
from coursekit.teaching._homework.running import cores

from .classroom import hand_in, submission
from .first_release import checked_out
from .timing import table


def timed(folder: Path, *command: str, **variables: str) -> float:
    environment = os.environ | variables | {"OPENBLAS_NUM_THREADS": "1", "JUPYTER_DATA_DIR": str(folder)}
    environment["PATH"] += os.pathsep + os.path.dirname(sys.executable)  # nbgrader runs alembic
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", *command], cwd=folder, env=environment, check=True, capture_output=True
    )
    return time.perf_counter() - start


def scores(path: Path, column: str) -> list[float]:
    return [float(row[column]) for row in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())]


def measure(students: int = 200, for_nbgrader: int = 20) -> str:
    master, seconds = Master(shipped("chapters") / "homework" / "02-arma-homework.ipynb"), {}
    name = master.path.name
    with TemporaryDirectory() as temporary:
        files = {f"class/s{i}/hw/{name}": submission(master, f"s{i}") for i in range(students)}
        files |= {path.replace("class", "submitted"): files[path] for path in list(files)[:for_nbgrader]}
        folder = hand_in(Path(temporary), files | {f"source/hw/{name}": master.path.read_bytes()})
        old = checked_out(folder)
        jobs = max(1, cores() // 2)

        def grade(out: str, *options: str, **variables: str) -> float:
            command = "coursekit", "homework", "grade", f"source/hw/{name}", "class", "--out", out
            return timed(folder, *command, f"--jobs={jobs}", *options, **variables)

        with ThreadPoolExecutor() as pool:  # side by side, as the machine's speed drifts
            for what, out, *options in ("With `--no-sandbox`", "a", "--no-sandbox"), ("In the sandbox", "b"):
                first = pool.submit(grade, f"old-{out}", PYTHONPATH=str(old))
                seconds[what] = grade(out, *options), first.result()
        seconds["The same again, as after entering marks"] = grade("b"), first.result()
        timed(folder, "nbgrader", "generate_assignment", "hw")
        peer = timed(folder, "nbgrader", "autograde", "hw") * students / for_nbgrader
        seconds[f"`nbgrader autograde`, scaled up from {for_nbgrader} students"] = peer, first.result()
        timed(folder, "nbgrader", "export")
        found = [scores(folder / out / "gradebook.csv", "automatic") for out in ("a", "b", "old-a", "old-b")]
        if found != [[80] * students] * 4 or scores(folder / "grades.csv", "score") != [80] * for_nbgrader:
            sys.exit(f"Not every solution earned its 80 points: {found}")
        if (folder / "old-a" / "canvas.csv").exists() or "no sandbox" in (
            folder / "b" / "report.txt"
        ).read_text():
            sys.exit("The first release did not run, or the sandbox does not work here.")
    rows: list[list[object]] = [
        [what, now, then, f"{now / then:.2f}"] for what, (now, then) in seconds.items()
    ]
    return table([f"{students} students, `--jobs {jobs}`", "Seconds", "The first release", "Ratio"], rows)
