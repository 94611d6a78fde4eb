"""Running a notebook in a kernel of this Python, and naming a cell to its author."""

import subprocess
import textwrap
from pathlib import Path

from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_core.utils import ensure_event_loop
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode as Node

SECONDS = 600  # for one cell


def place(cells: list[Node], id: str) -> str:
    """As in: cell 12 (“**Exercise 3** …”, id exercise-3)."""
    i = [cell.id for cell in cells].index(id)
    return f"cell {i + 1} (“{textwrap.shorten(cells[i].source, 45, placeholder='…')}”, id {id})"


def run(notebook: Node, folder: Path) -> tuple[str, str] | None:
    """Fill in the outputs. If a cell stops the run, gives its id and what it did."""
    ensure_event_loop(prefer_selector_loop=True)  # Windows' usual loop cannot listen to a kernel
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, manager, store_widget_state=False, record_timing=False, timeout=SECONDS)
    started = []
    client.on_cell_execute = lambda cell, **_: started.append(cell.id)
    try:
        client.execute(cwd=folder, cleanup_kc=True, stderr=subprocess.DEVNULL)
    except CellExecutionError as error:
        return started[-1], f"stops with {error.ename}: {error.evalue.strip().rstrip('.')}"
    except CellTimeoutError:
        return started[-1], f"does not finish in {SECONDS // 60} minutes"
    except DeadKernelError:
        return started[-1], "crashes Python"
    return None
