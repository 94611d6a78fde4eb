"""Run All in JupyterLab on the students' copy of each chapter, against the same chapter without cards."""

import shutil
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from coursekit.teaching._chapters import chapters

from . import lab
from .timing import aim, table

ROUNDS = 5  # one round of a short chapter can be a second off


def measure() -> str:
    rows = []
    with TemporaryDirectory() as name, lab.serve(folder := Path(name)) as link, lab.chromium() as browser:
        for path in chapters()[1:9]:
            shutil.copy(
                folder / path.name, folder / "cards.ipynb"
            )  # under another name it does not run itself
            shutil.copy(path, folder / "plain.ipynb")
            rounds = [
                [lab.run_all_seconds(browser, link, f"{kind}.ipynb") for kind in ("cards", "plain")]
                for _ in range(ROUNDS)
            ]
            cards, plain = map(median, zip(*rounds, strict=True))
            rows.append([path.stem, cards, plain, f"{cards / plain:.2f}", aim("1.1", cards <= 1.1 * plain)])
    return table(["Chapter", "With cards, s", "Without, s", "Ratio", "Aim"], rows)
