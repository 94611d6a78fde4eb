"""A progress bar that only long jobs show. It stays off standard output, which is for results."""

import sys
import time
from collections.abc import Iterator, Sequence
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


def progress(steps: Sequence[Step], what: str) -> Iterator[Step]:
    start = time.monotonic()
    for done, step in enumerate(steps):
        if time.monotonic() - start > PATIENCE:
            from tqdm import tqdm  # a short job need not wait for the import

            shell = sys.modules["IPython"].get_ipython() if "IPython.display" in sys.modules else None
            file = _NotebookLine() if hasattr(shell, "kernel") else sys.stderr
            look = "{l_bar}{bar:20}| {remaining} left"
            yield from tqdm(
                steps[done:], what, total=len(steps), initial=done, leave=False, file=file, bar_format=look
            )
            return
        yield step
