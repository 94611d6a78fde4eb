"""`ck.plot` and a widget's still, from the data to the PNG that a notebook shows, against matplotlib."""

import io
from typing import Any

from matplotlib.figure import Figure

import coursekit as ck

from .timing import aim, in_turns, table


def plain(y: Any) -> None:
    figure = Figure((9, 3.2))
    figure.subplots().plot(y)
    figure.savefig(io.BytesIO(), dpi=150)


def saved(widget: Any) -> None:
    widget.figure().savefig(io.BytesIO(), dpi=150)


def measure() -> str:
    gap, widget = ck.datasets.load("us_quarterly").output_gap, ck.widgets.arma()
    stamped, values = gap.to_timestamp(), gap.to_numpy()
    races = [
        (
            "`ck.plot` of a dated series",
            1.3,
            lambda: ck.plot(gap)._repr_mimebundle_(),
            lambda: plain(stamped),
        ),
        ("`ck.plot` of an array", 1.3, lambda: ck.plot(values)._repr_mimebundle_(), lambda: plain(values)),
        ("The still of `widgets.arma`", 0.2, widget._repr_mimebundle_, lambda: saved(widget)),
    ]
    rows = []
    for name, most, *jobs in races:
        ours, peer = in_turns([jobs] * 31)
        rows.append([name, ours, peer, f"{ours / peer:.2f}", aim(f"{most}", ours <= most * peer)])
    return table(["", "ms", "matplotlib's ms", "Ratio", "Aim"], rows)
