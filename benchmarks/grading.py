"""Grade a made-up class, beside `nbgrader autograde` on the same notebooks."""

import csv
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from coursekit._files import shipped
from coursekit.teaching._homework.master import Master
from coursekit.teaching._homework.running import cores

from .classroom import hand_in, submission
from .timing import table


def timed(folder: Path, *command: str) -> float:
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "JUPYTER_DATA_DIR": str(folder)}
    environment["PATH"] += os.pathsep + os.path.dirname(sys.executable)  # nbgrader runs alembic
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", *command], cwd=folder, env=environment, check=True, capture_output=True
    )
    return time.perf_counter() - start


def scores(path: Path, column: str) -> list[float]:
    return [float(row[column]) for row in csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())]


def measure(students: int = 100) -> str:
    master = Master(shipped("chapters") / "homework" / "02-arma-homework.ipynb")
    name = master.path.name
    with TemporaryDirectory() as temporary:
        files = {f"submitted/s{i}/hw/{name}": submission(master, f"s{i}") for i in range(students)}
        folder = hand_in(Path(temporary), files | {f"source/hw/{name}": master.path.read_bytes()})
        grade = "coursekit", "homework", "grade", f"source/hw/{name}", "submitted", "--out", "grades"
        ours, again = timed(folder, *grade), timed(folder, *grade)
        timed(folder, "nbgrader", "generate_assignment", "hw")
        peer = timed(folder, "nbgrader", "autograde", "hw")
        timed(folder, "nbgrader", "export")
        found = scores(folder / "grades/gradebook.csv", "automatic"), scores(folder / "grades.csv", "score")
    if any(points != [80] * students for points in found):
        sys.exit(f"Not every solution earned its 80 points: {found}")
    rows: list[list[object]] = [
        ["`nbgrader autograde`", peer, ""],
        [f"`coursekit homework grade`, on {cores()} cores", ours, peer / ours],
        ["The same again, as after entering marks", again, ""],
    ]
    return table([f"{students} students", "Seconds", "Times faster"], rows)
