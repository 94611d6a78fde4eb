"""Which notebooks of a folder are open, by asking this user's own Jupyter servers."""

import http.client
import json
import urllib.request
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from jupyter_core.paths import jupyter_runtime_dir


def _sessions(note: Path, folder: Path) -> Iterator[Path]:
    """A server leaves a note of its address and token. One that was killed leaves it for ever."""
    with suppress(OSError, ValueError, KeyError, TypeError, http.client.HTTPException):
        server = json.loads(note.read_bytes())
        root = Path(server["root_dir"]).resolve()
        if folder.is_relative_to(root) or root.is_relative_to(folder):
            key = {"Authorization": f"token {server['token']}"}
            request = urllib.request.Request(f"{server['url']}api/sessions", headers=key)
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                request, timeout=3
            ) as answer:
                sessions = json.load(answer)
            yield from ((root / each["path"]).resolve() for each in sessions if each["kernel"]["connections"])


def open_notebooks(folder: Path) -> set[Path]:
    notes = Path(jupyter_runtime_dir()).glob("jpserver-*.json")
    return {path for note in notes for path in _sessions(note, folder.resolve())}
