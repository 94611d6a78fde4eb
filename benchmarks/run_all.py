"""Run All on each chapter in a new kernel, against the part of it that matplotlib spends on the figures."""

import time

from coursekit.teaching._chapters import chapters, read

from . import kernel
from .timing import aim, table

LIBRARIES = "import numpy, pandas, scipy.linalg, scipy.special, anywidget"
STOPWATCH = """
import time as _time, coursekit
_start = _time.perf_counter()
from coursekit.charts import _still
_drawing = [_time.perf_counter() - _start]

def _timed(function):
    def timed(*arguments, **options):
        start, result = _time.perf_counter(), function(*arguments, **options)
        _drawing.append(_time.perf_counter() - start)
        return result
    return timed

_still.still, _still.Still.savefig = _timed(_still.still), _timed(_still.Still.savefig)
"""


def _round(cells: list[str]) -> tuple[float, float, float]:
    """The seconds for the whole chapter, for the libraries that it imports, and for its figures."""
    with kernel.started() as python:
        start = time.perf_counter()
        python.run(LIBRARIES)
        imports = time.perf_counter() - start
        for code in STOPWATCH, *cells:
            python.run(code)
        return time.perf_counter() - start, imports, float(python.printed("sum(_drawing)"))


def measure() -> str:
    rows = []
    for path in chapters()[1:9]:
        cells = [cell.source for cell in read(path).cells if cell.cell_type == "code"]
        whole, imports, figures = sorted((_round(cells) for _ in range(3)), key=lambda s: s[0] / s[2])[1]
        ratio = whole / figures
        rows.append([path.stem, whole, imports, figures, f"{ratio:.2f}", aim("1.5", ratio <= 1.5)])
    return table(["Chapter", "Run All, s", "Its imports, s", "Its figures, s", "Ratio", "Aim"], rows)
