"""Letting go of the pictures that a notebook cell made, when that cell is run again.

IPython keeps the value of every run in `Out`, and ipywidgets keeps every widget. At a few megabytes a
picture, an afternoon of trying things would fill a small server.
"""

import gc
import itertools
import sys
import weakref
from typing import Any, NamedTuple


class _Run(NamedTuple):
    request: str
    pictures: "weakref.WeakSet[Any]"


_runs: dict[str, _Run] = {}
_reruns = itertools.count(1)


def _request() -> tuple[Any, dict[str, Any]]:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell, getattr(shell, "parent_header", None) or {}


def cell_id() -> str | None:
    """The cell that is running, if the notebook says which."""
    return _request()[1].get("metadata", {}).get("cellId")


def _forget(shell: Any, pictures: list[Any]) -> None:
    """IPython does not promise these two names. Without them, a picture only stays in memory for longer."""
    out = getattr(shell.history_manager, "output_hist", {})
    for count, value in list(out.items()):
        if any(value is picture for picture in pictures):
            del out[count]
            for names in shell.user_ns, getattr(shell, "user_ns_hidden", {}):
                names.pop(f"_{count}", None)


def replaces(picture: Any) -> list[Any]:
    """Note that the running cell made this picture. Those of its last run leave `Out`, and are returned."""
    shell, message = _request()
    if not (cell := cell_id() or message.get("content", {}).get("code")):
        return []
    run, earlier = _runs.get(cell), []
    if run is None or run.request != message["header"]["msg_id"]:
        earlier = list(run.pictures) if run else []
        _forget(shell, earlier)
        if earlier and next(_reruns) % 8 == 0:
            gc.collect()  # a figure's parts refer to each other, and Python would leave dozens lying about
        run = _runs[cell] = _Run(message["header"]["msg_id"], weakref.WeakSet())
    run.pictures.add(picture)
    return earlier
