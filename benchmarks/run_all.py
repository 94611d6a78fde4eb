"""Run All on each chapter in a new kernel, against the part of it that matplotlib spends on the figures."""

import time

from coursekit.teaching._chapters import chapters, read

from . import kernel
from .timing import aim, table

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


def measure() -> str:
    rows = []
    for path in chapters():
        cells = [cell.source for cell in read(path).cells if cell.cell_type == "code"]
        with kernel.started() as python:
            start = time.perf_counter()
            for code in STOPWATCH, *cells:
                python.run(code)
            whole, figures = time.perf_counter() - start, float(python.printed("sum(_drawing)"))
        rows.append([path.stem, whole, figures, f"{whole / figures:.2f}", aim("1.5", whole <= 1.5 * figures)])
    return table(["Chapter", "Run All, s", "Its figures, s", "Ratio", "Aim"], rows)
