"""From a fresh clone to JupyterLab's first answer: `make start`, against a venv and pip."""

import subprocess
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from . import lab
from .timing import aim, table

TOP = Path(__file__).parents[1]
OURS = 'exec make start ARGS="$*"'
PEER = 'python3 -m venv .venv && .venv/bin/python -m pip install -e . && exec .venv/bin/coursekit start "$@"'


def seconds(recipe: str) -> float:
    with TemporaryDirectory() as name:
        clone = Path(name) / "clone"
        subprocess.run(["git", "clone", "--quiet", TOP, clone], check=True)
        empty_caches = {"PIP_CACHE_DIR": f"{name}/pip", "UV_CACHE_DIR": f"{name}/uv", "MAKEFLAGS": ""}
        start = time.perf_counter()
        with lab.server("sh", "-c", f'cd "$0" && {recipe}', clone, env=empty_caches):
            return time.perf_counter() - start


def measure() -> str:
    rounds = [(seconds(OURS), seconds(PEER)) for _ in range(3)]
    ours, peer = map(median, zip(*rounds, strict=True))
    row: list[object] = ["`make start`", ours, peer, ours / peer, aim("0.5", ours <= peer / 2)]
    return table(["", "Seconds", "With pip alone", "Ratio", "Aim"], [row])
