"""Letting `plt.title`, `plt.savefig` and `plt.show` reach the latest figure of `ck.plot`.

pyplot is slow to import, so a figure joins it only if the user has done that. Even then, a notebook closes
every figure as its cell ends, and `plt.savefig` in the next cell would start a blank one and save that.
matplotlib's `figure.hooks` tells us of each figure that pyplot starts, in time to prevent it.
"""

import sys
import threading
from functools import partial
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

_HOOK = f"{__name__}:_started"
_MOST = 10  # of our figures stay open in pyplot, which would otherwise keep all that a loop draws
_latest: list[Figure] = []  # ours, unless pyplot has started another since
_open: list[Figure] = []


def _shell() -> Any:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell if hasattr(shell, "kernel") else None


def offer(figure: Figure) -> None:
    if _HOOK not in mpl.rcParams["figure.hooks"]:
        mpl.rcParams["figure.hooks"] = [*mpl.rcParams["figure.hooks"], _HOOK]
    if (
        plt := sys.modules.get("matplotlib.pyplot")
    ) and threading.current_thread() is threading.main_thread():
        for old in _open[: 1 - _MOST]:
            leave(old)
        plt.figure(FigureClass=lambda *_, **__: figure)
        _open.append(figure)
    if shell := _shell():  # pyplot has IPython draw every figure, less sharply than this kind draws itself
        shell.display_formatter.formatters["image/png"].for_type(type(figure), lambda _: None)
    _latest[:] = [figure]


def leave(figure: Figure) -> None:
    if figure in _open:
        _open.remove(figure)
        sys.modules["matplotlib.pyplot"].close(figure)


def show(figure: Figure) -> None:
    if _shell():
        return sys.modules["IPython.display"].display(figure)
    import matplotlib.pyplot as plt

    leave(figure)
    offer(figure)
    plt.show()


def _started(figure: Figure) -> None:
    if _latest and type(figure) is Figure:
        vars(figure)["savefig"] = partial(_save_unless_blank, figure, _latest.pop())


def _save_unless_blank(figure: Figure, ours: Figure, *given: Any, **options: Any) -> None:
    if any(ax.has_data() or ax.texts or ax.tables for ax in figure.axes) or figure.texts or figure.images:
        return Figure.savefig(figure, *given, **options)
    sys.modules["matplotlib.pyplot"].close(figure)
    _latest[:] = [ours]
    if figure.axes:
        raise ValueError(
            "This would save an empty picture, since pyplot no longer holds the one that ck.plot drew. Write "
            'ck.plot(result, title="…", save="figure.png"). Or import pyplot first, and keep its lines in '
            "the same cell as ck.plot."
        )
    ours.savefig(*given, **options)
