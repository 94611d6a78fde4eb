"""A progress bar that only long jobs show."""

import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

Step = TypeVar("Step")
PATIENCE = 2.0  # seconds


def progress(steps: Sequence[Step], what: str) -> Iterator[Step]:
    start = time.monotonic()
    for done, step in enumerate(steps):
        if time.monotonic() - start > PATIENCE:
            from tqdm import tqdm  # a short job need not wait for the import

            file = sys.stdout if "ipykernel" in sys.modules else sys.stderr  # Jupyter paints stderr red
            look = "{l_bar}{bar:20}| {remaining} left"
            yield from tqdm(steps[done:], what, len(steps), False, file, initial=done, bar_format=look)
            return
        yield step
