"""Run All on each chapter in a new kernel, against what matplotlib alone takes to save its pictures."""

import time

from coursekit.teaching._chapters import chapters, read

from . import kernel
from .timing import aim, table

LIBRARIES = "import numpy, pandas, scipy.linalg, scipy.special, anywidget"
# Keeps the panels of each figure and of each widget's still, so that matplotlib can draw them afterwards.
WATCH = """
import io as _io, time as _time, coursekit
from coursekit.widgets import _engine
_start = _time.perf_counter()
from coursekit.charts import _still
_loading, _pictures, _draw = _time.perf_counter() - _start, [], _still.still

def _noted(function):
    return lambda *given, **options: _pictures.append((given, options)) or function(*given, **options)

_still.still, _engine.sketch = _noted(_still.still), _noted(_engine.sketch)
"""
DRAW = "for _given, _options in _pictures: _draw(*_given, **_options).savefig(_io.BytesIO(), dpi=150)"


def _round(cells: list[str]) -> tuple[float, float, float]:
    """The seconds for the whole chapter, for the libraries that it imports, and for the peer."""
    with kernel.started() as python:
        times = []
        for codes in [LIBRARIES], [WATCH, *cells], [DRAW]:
            start = time.perf_counter()
            for code in codes:
                python.run(code)
            times.append(time.perf_counter() - start)
        return times[0] + times[1], times[0], times[2] + float(python.printed("_loading"))


def measure() -> str:
    rows = []
    for path in (path for path in chapters()[1:] if path.stem != "project"):
        cells = [cell.source for cell in read(path).cells if cell.cell_type == "code"]
        whole, imports, figures = sorted((_round(cells) for _ in range(3)), key=lambda s: s[0] / s[2])[1]
        ratio = whole / figures
        rows.append([path.stem, whole, imports, figures, f"{ratio:.2f}", aim("1.5", ratio <= 1.5)])
    return table(["Chapter", "Run All, s", "Its imports, s", "matplotlib's, s", "Ratio", "Aim"], rows)
