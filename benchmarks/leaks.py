"""A kernel's memory over ten thousand slider moves, and over a hundred runs of one cell."""

from statistics import mean

from . import kernel
from .timing import table

SETUP = """import coursekit as ck, matplotlib.pyplot as plt
y, w = ck.ARMA(0.5).simulate(200, 0), ck.widgets.arma()"""
MOVES = "for i in range(100): w.set_state({'phi': (i - 50) / 50, 'T': 200 + 10 * (i % 7)})"
CELLS = {
    "100 moves of `widgets.arma`": MOVES,
    "`ck.widgets.arma()`": "ck.widgets.arma()",
    "`ck.widgets.ordering()`": "ck.widgets.ordering()",
    "`ck.plot(y)`": "ck.plot(y)",
    "The peer: `plt.plot(y)`": "plt.plot(y)",
}


def measure() -> str:
    rows = []
    for name, code in CELLS.items():
        with kernel.started() as python:
            python.run(SETUP)
            sizes = []
            for _ in range(100):
                python.run(code, "the cell")
                sizes.append(python.megabytes())
        early, late = mean(sizes[10:40]), mean(sizes[70:])
        rows.append([name, early, late, f"{late / early:.2f}"])
    return table(["A cell that is run 100 times", "MB in runs 11 to 40", "In runs 71 to 100", "Ratio"], rows)
