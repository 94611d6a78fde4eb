"""A progress bar that only long jobs show. It stays off standard output, which is for results."""

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from itertools import chain
from typing import TypeVar

Step = TypeVar("Step")
PATIENCE = 2.0  # seconds


class _NotebookLine:
    """An output of its own, which ends empty. Jupyter would paint standard error red, and leave it so."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self.output = sys.modules["IPython.display"].display({}, raw=True, display_id=True)

    def write(self, text: str) -> None:
        self.output.update({"text/plain": text.strip()} if text.strip() else {}, raw=True)

    def flush(self) -> None:
        pass


def progress(steps: Iterable[Step], what: str) -> Iterator[Step]:
    """Steps whose number is not known are counted, with no bar."""
    start, total, rest = time.monotonic(), len(steps) if isinstance(steps, Sized) else None, iter(steps)
    for done, step in enumerate(rest):
        if time.monotonic() - start > PATIENCE:
            from tqdm import tqdm  # a short job need not wait for the import

            shell = sys.modules["IPython"].get_ipython() if "IPython.display" in sys.modules else None
            file = _NotebookLine() if hasattr(shell, "kernel") else sys.stderr
            look = "{l_bar}{bar:20}| {remaining} left" if total else "{desc}: {n}, in {elapsed}"
            yield from tqdm(
                chain([step], rest), what, total=total, initial=done, leave=False, file=file, bar_format=look
            )
            return
        yield step
