"""Running a notebook with nbgrader's executor, within limits on time, memory and output."""

import logging
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import nbformat
import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode as Node
from nbgrader.preprocessors import Execute, LimitOutput
from tqdm import tqdm

from .._student import ENROLLED
from .sandbox import Sandbox, environment

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")
RESTARTS = 4
FILES_PER_JOB = 32  # a kernel's sockets and pipes, with some to spare
OUTPUT = 20_000_000  # characters from one notebook
PRELUDE = f"__import__('importlib').import_module('{__package__}.referee').Referee();"
# Starting is half of a kernel's work. It needs no debugger, and makes no garbage to look for.
_LAUNCH = """import gc, runpy, sys
gc.disable()
sys.modules["debugpy"] = None
runpy.run_module("ipykernel_launcher", run_name="__main__")"""
_STARTED = "__import__('gc').freeze(); __import__('gc').enable();"
_QUIET = logging.Logger("quiet", logging.CRITICAL + 1)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _room_for(jobs: int) -> int:
    """Ask to open enough files for these jobs: macOS starts with 256. Gives how many jobs then fit."""
    if sys.platform == "win32":
        return jobs
    import resource

    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = FILES_PER_JOB * (jobs + 2)
    if 0 <= allowed < wanted:  # no limit at all may be written as -1
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (min(wanted, most) if most >= 0 else wanted, most))
        return max(1, resource.getrlimit(resource.RLIMIT_NOFILE)[0] // FILES_PER_JOB - 2)
    return jobs


@dataclass(frozen=True)
class Limits:
    seconds: int  # for each cell
    megabytes: int
    jobs: int
    sandbox: Sandbox | None = None
    stop: threading.Event = field(default_factory=threading.Event)


class _Watched(Execute):
    """Kills a kernel that passes a limit. An interrupt would not stop a loop in C, or give memory back."""

    def __init__(self, limits: Limits, student: str, home: Path) -> None:
        super().__init__(timeout=None, log=_QUIET, startup_timeout=300)
        self.shutdown_kernel, self.record_timing, self.store_widget_state = "immediate", False, False
        self.iopub_timeout, self.coalesce_streams = limits.seconds, True
        self.limits, self.student, self.home = limits, student, home
        self.index, self.since, self.printed, self.reason = -1, float("inf"), 0, ""
        self.done = threading.Event()

    def create_kernel_manager(self) -> Any:
        """A kernel of this Python, whatever the notebook names, on sockets that no other job can take."""
        sockets = {"transport": "ipc", "ip": str(self.home / "k")} if os.name == "posix" else {}
        self.km = self.kernel_manager_class(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(self.home / "kernel.json"),
            log=_QUIET,
            **sockets,
        )
        confined = self.limits.sandbox.command(self.home) if self.limits.sandbox else []
        python = [*map(str, confined), sys.executable, "-c", _LAUNCH, "-f", "{connection_file}"]
        self.km.kernel_spec.argv = [*python, "--HistoryManager.enabled=False"]
        return self.km

    def start_new_kernel(self, **_: Any) -> None:
        env = environment(self.home, bool(self.limits.sandbox)) | {ENROLLED: self.student}
        super().start_new_kernel(
            env=env, cwd=self.home / "work", stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        threading.Thread(
            target=self._watch, args=[psutil.Process(self.km.provisioner.pid)], daemon=True
        ).start()

    def _watch(self, kernel: psutil.Process) -> None:
        while not self.done.wait(0.1):
            with suppress(psutil.Error):
                family = [kernel, *kernel.children(recursive=True)]
                if sum(process.memory_info().rss for process in family) > 1e6 * self.limits.megabytes:
                    self.reason = f"used more than {self.limits.megabytes} MB of memory"
                elif self.printed > OUTPUT:
                    self.reason = "printed without end"
                elif time.monotonic() - self.since > self.limits.seconds:
                    self.reason = f"ran past the time limit of {self.limits.seconds} seconds"
                if self.reason or self.limits.stop.is_set():
                    for process in family:
                        process.kill()

    def preprocess_cell(self, cell: Node, resources: Any, index: int) -> Any:
        if index:  # the first cell is ours, and has no time limit
            self.index, self.since = index, time.monotonic()
        return super().preprocess_cell(cell, resources, index)

    def output(self, outs: list[Node], msg: dict[str, Any], *others: Any) -> Any:
        self.printed += len(str(msg["content"])) + 1000
        return super().output(outs, msg, *others) if self.printed <= OUTPUT else None

    def on_cell_executed(self, **kwargs: Any) -> None:
        super().on_cell_executed(**kwargs)
        if self.printed > OUTPUT:
            self.reason = "printed without end"
            raise DeadKernelError(self.reason)


def code_cell(source: str) -> Node:
    """nbformat's own would check each against its schema, which adds up over a class."""
    return Node(cell_type="code", source=source, metadata=Node(), outputs=[])


def run(cells: Sequence[Node], student: str, data: dict[str, Path], limits: Limits) -> None:
    """Fill in the cells' outputs. A cell that has to be stopped fails, and the rest run again without it."""
    stopped: dict[int, str] = {}
    while True:
        sources = [
            cell.metadata.get("instead", cell.source) if cell.cell_type == "code" and i not in stopped else ""
            for i, cell in enumerate(cells)
        ]
        notebook = nbformat.v4.new_notebook()
        notebook.cells = list(map(code_cell, [PRELUDE + _STARTED, *sources]))
        with TemporaryDirectory(ignore_cleanup_errors=True) as name:
            ((home := Path(name).resolve()) / "work").mkdir()
            for place, file in data.items():  # a course's own data are in ../data
                (home / "work" / place).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(file, home / "work" / place)
            executor = _Watched(limits, student, home)
            try:
                executor.preprocess(notebook, {})
                break
            except (DeadKernelError, CellTimeoutError, RuntimeError) as error:
                if limits.stop.is_set():
                    raise KeyboardInterrupt from None
                if executor.index < 1:
                    raise ValueError(f"Python could not be started: {executor.reason or error}.") from None
                stopped[executor.index - 1] = f"This cell {executor.reason or 'crashed Python'}."
            finally:
                executor.done.set()
        if len(stopped) > RESTARTS:
            rest = range(executor.index, len(cells))
            stopped = (
                dict.fromkeys(rest, "This cell was not run, as too many before it were stopped.") | stopped
            )
            break
    if fault := failure(notebook.cells[0]):
        raise ValueError(f"Python could not be started: {fault}.")
    LimitOutput(max_lines=60).preprocess(notebook, {})
    for i, (cell, ran) in enumerate(zip(cells, notebook.cells[1:], strict=True)):
        if cell.cell_type == "code":
            cell.outputs = [out for out in ran.outputs if out.get("name") != "stderr"]  # drop warnings
            if i in stopped:
                cell.outputs = [Node(output_type="error", ename="Stopped", evalue=stopped[i], traceback=[])]


def failure(cell: Node) -> str:
    """The error that a cell ended in, without the traceback, which could show a hidden test."""
    for out in cell.get("outputs", []):
        if out.output_type == "error":
            words = re.sub(r"\(\d+\.py, line", "(line", out.evalue.strip()[:500])
            plain = words and out.ename in ("AssertionError", "Stopped")
            return words if plain else f"{out.ename}: {words}".rstrip(": ")
    return ""


def in_parallel(
    work: Callable[[Job], Outcome], jobs: Sequence[Job], what: str, limits: Limits
) -> Iterator[Outcome]:
    """The outcomes as they come, under a progress bar. An error or Ctrl+C stops every kernel."""

    def tidily(job: Job) -> Outcome:
        # Each thread talks to its kernel through a loop of its own. Windows' usual kind cannot listen to one.
        with closing(ensure_event_loop(prefer_selector_loop=True)):
            return work(job)

    pool = ThreadPoolExecutor(_room_for(limits.jobs))
    try:
        pending = {pool.submit(tidily, job) for job in jobs}
        look = "{desc}: {n} of {total} |{bar:20}| {remaining} left"
        with tqdm(desc=what, total=len(jobs), bar_format=look, disable=not jobs) as bar:
            while pending:  # on Windows, a wait with no time limit is deaf to Ctrl+C
                done, pending = wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
                for future in done:
                    yield future.result()
                    bar.update()
    except BaseException:
        limits.stop.set()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
