"""Lay out a student's copy of the course, and open it."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from nbformat import NotebookNode as Node

from ._chapters import chapters
from ._copies import course, marked, written

LINK = "If no browser opens, follow the link below."
STOP = "Press Ctrl+C twice to stop." if os.name == "posix" else "Press Ctrl+C to stop."


def add(target: Path, content: Callable[[], bytes]) -> None:
    """Write a file, unless it is there already."""
    if target.exists():
        print(f"Kept your {target}")
        return
    made = content()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as copy:
            copy.write(made)
    except OSError as error:
        problem = f"The chapters cannot be put in {target.parent} ({error.strerror})."
        raise ValueError(f"{problem} Name another folder.") from None
    print(f"Added {target}", flush=True)


def _copy(make: Callable[[], Node], name: str) -> bytes:
    return written(marked(make(), name))


def lay_out(folder: Path) -> None:
    for name, make in course().items():
        target = folder / f"{name}.ipynb"
        add(target, partial(_copy, make, target.name))


def lab_options(folder: Path, first: str, browser: bool, port: int | None) -> list[str]:
    options = ["--ip=localhost", f"--ServerApp.root_dir={folder.resolve()}"]
    options.append(f"--LabApp.default_url=/lab/tree/{first}")
    if not browser:
        options.append("--no-browser")
    if port is not None:
        options += [f"--port={port}", "--port-retries=0"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.append("--allow-root")
    return options


def hand_over(module: str, options: list[str]) -> int:
    """Run a server. With -P, a student's own random.py does not take the place of Python's."""
    command = [sys.executable, "-P", "-m", module, *options]
    sys.stdout.flush()
    if os.name == "posix":
        os.execv(command[0], command)  # the server takes over this process, and so its signals too
    # On Windows, Ctrl+C reaches both. Let the server stop its kernels: `call` would kill it first.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def start(folder: Path, browser: bool, port: int | None) -> int:
    in_place = folder.resolve() == chapters()[0].parent.resolve()  # an instructor's own chapters
    if not in_place:
        lay_out(folder)
    print(f"Starting JupyterLab. {LINK} {STOP}")
    return hand_over(
        "jupyterlab", lab_options(folder, chapters()[0].name if in_place else "start.ipynb", browser, port)
    )
