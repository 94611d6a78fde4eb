"""Run the benchmarks, and write their tables into docs/speed.md: `python -m benchmarks [NAME ...]`."""

import compileall
import importlib
import os
import platform
import re
import sys
from importlib.metadata import version
from pathlib import Path

TOP = Path(__file__).parents[1]
PAGE = TOP / "docs" / "speed.md"
NAMES = [
    "latency", "frames", "pictures", "install", "startup", "run_all", "first_release", "cards", "estimators",
    "electives", "against_r", "arma", "m3", "scaling", "large", "leaks", "memory", "reading", "grading",
    "hub",
]  # fmt: skip
PACKAGES = "numpy", "pandas", "matplotlib", "statsmodels", "arch", "jupyterlab", "marimo", "nbgrader"


def filled(page: str, name: str, text: str) -> str:
    """The page, with this text between the two comments that bear the name."""
    before, _, after = re.split(rf"(?<=<!-- {name} -->\n)(.*?)(?=<!-- end -->)", page, maxsplit=1, flags=re.S)
    return f"{before}{text}\n{after}"


def machine() -> str:
    chip = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    software = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    cores = f"{os.cpu_count()} cores of {chip[1] if chip else platform.machine()}"
    return f"Measured on {cores}, with Python {platform.python_version()}, {software}."


def main(names: list[str]) -> None:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"There is no benchmark called {unknown.pop()}. They are: {', '.join(NAMES)}.")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy is imported
    compileall.compile_dir(TOP / "coursekit", quiet=1)  # as pip has done for the peers
    for name in names or NAMES:
        print(f"\n{name}", flush=True)
        print(text := importlib.import_module(f"benchmarks.{name}").measure(), flush=True)
        if text:
            page = filled(PAGE.read_text(encoding="utf-8"), name, text)
            PAGE.write_text(filled(page, "machine", machine()), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
