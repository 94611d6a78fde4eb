"""The figure of `ck.plot`, which shows itself, saves sharply, and bears with a matplotlib user's habits."""

import base64
import io
import os
import re
from typing import Any, NoReturn, Self

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.transforms import Bbox
from PIL import Image

from .._saving import destination, save
from . import _pyplot

SUFFIXES = ".png", ".pdf", ".svg"


def is_formula(text: Any) -> bool:
    r"""Two dollar signs are money, unless there is plainly mathematics between them.

    >>> [is_formula(text) for text in (r"$\phi$ = 0.9", "$y_t$", "$ million, in $ of 2012", r"$\nonsense$")]
    [True, True, False, False]
    """
    if not re.search(r"\$([^$]*\\[a-zA-Z]|\w[_^])[^$]*\$|\$[a-zA-Z]\$", str(text)):
        return False
    try:
        return bool(MathTextParser("path").parse(str(text).replace("\n", " ")))
    except ValueError:
        return False


def _days(x: Any) -> Any:
    """Dates of any kind, as the days since 1970 that the axis counts in."""
    values = np.asarray(x)
    if values.dtype.kind in "biuf":
        return x
    each = [v.start_time if isinstance(v, pd.Period) else v for v in values.ravel()]
    days = [v if isinstance(v, float | int) else dates.date2num(pd.Timestamp(str(v))) for v in each]
    return np.reshape(days, values.shape)[()]


def _keep_units(data: Any) -> bool:
    return True


class PanelAxes(Axes):
    """A new title takes the place of the old one, at the left and above the legend."""

    pad = 6.0
    _margins: tuple[Any, Any] = None, None

    def set_title(
        self, label: str, fontdict: Any = None, loc: Any = None, pad: Any = None, **look: Any
    ) -> Any:
        super().set_title("", loc="left")
        usual: Any = {"fontsize": 10, "fontweight": "bold", "parse_math": is_formula(label)}
        given = mpl.cbook.normalize_kwargs((fontdict or {}) | look, mpl.text.Text)
        return super().set_title(
            label, None, loc or "left", self.pad if pad is None else pad, **usual | given
        )

    def get_title(self, loc: Any = "left") -> str:
        return super().get_title(loc)

    def set_xlabel(self, xlabel: str, *more: Any, **look: Any) -> Any:
        look.setdefault("parse_math", is_formula(xlabel))
        return super().set_xlabel(xlabel, *more, **look)

    def set_ylabel(self, ylabel: str, *more: Any, **look: Any) -> Any:
        look.setdefault("parse_math", is_formula(ylabel))
        return super().set_ylabel(ylabel, *more, **look)

    def get_tightbbox(self, *given: Any, **options: Any) -> Any:
        """A layout measures the labels twice. If the ticks stay the same, once will do."""
        if not options.get("for_layout_only") or self.get_aspect() != "auto" or not self.get_visible():
            return super().get_tightbbox(*given, **options)
        ticks, (before, margins) = [[*self.get_xticks()], [*self.get_yticks()]], self._margins
        if ticks != before:
            whole: Any = super().get_tightbbox(*given, **options)
            margins = whole.extents - self.bbox.extents
        self._margins = ticks, margins
        return Bbox.from_extents(*self.bbox.extents + margins)

    def draw(self, renderer: Any) -> None:
        self._margins = None, None
        super().draw(renderer)

    def take_dates(self) -> None:
        """So that axvline("2008-09") and the like work."""
        vars(self.xaxis).update(convert_units=_days, update_units=_keep_units)


class Still(Figure):
    """A figure that shows itself in a notebook, sharply, without pyplot."""

    _medium = ""  # on a "slide" or on "paper", it has less height, and its panels share their labels
    _dots = 150  # an inch, as a notebook shows it

    def save(self, path: str | os.PathLike[str]) -> Self:
        """Write a .png, .pdf or .svg file. One of that name which is your own is kept, as NAME-yours."""
        target = destination(path, SUFFIXES, "figure")
        self.savefig(content := io.BytesIO(), format=target.suffix[1:].lower())
        save(target, content.getvalue())
        return self

    def savefig(self, *given: Any, **options: Any) -> None:
        """As matplotlib's, but at 300 dots an inch, and with fonts that a journal accepts."""
        dpi = 300 if mpl.rcParams["savefig.dpi"] == "figure" else mpl.rcParams["savefig.dpi"]
        with mpl.rc_context({"savefig.dpi": dpi, "pdf.fonttype": 42}):
            super().savefig(*given, **options)

    def show(self, warn: bool = True) -> None:
        _pyplot.show(self)

    def tight_layout(self, **_: Any) -> None:
        """It is laid out already, and matplotlib's older method would put the titles on the legends."""

    def __iter__(self) -> NoReturn:
        raise TypeError("ck.plot gives the figure alone. Write fig = ck.plot(…), and then ax = fig.axes[0].")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not (hasattr(Axes, name) or hasattr(Axes, f"set_{name}")):
            raise AttributeError(f"A figure has no .{name}. To save it, use .save('figure.png').")
        call = name if hasattr(Axes, name) else f"set_{name}"
        raise AttributeError(f".{name} belongs to a panel of the figure. Write fig.axes[0].{call}(…).")

    def _png(self) -> bytes:
        """As `savefig` would give it, without drawing it twice."""
        canvas, dpi, agg = self.canvas, self.dpi, FigureCanvasAgg(self)
        try:
            self.set_dpi(self._dots)
            agg.draw()
            image = Image.fromarray(np.asarray(agg.buffer_rgba()))
            is_opaque = mpl.colors.to_rgba(self.get_facecolor())[3] == 1 and self.get_frameon()
            image.convert("RGB" if is_opaque else "RGBA").save(png := io.BytesIO(), "png", compress_level=3)
            RendererAgg.__init__(agg.renderer, 1, 1, self._dots)  # each label would keep its megabytes alive
        finally:
            self.set_canvas(canvas)
            self.set_dpi(dpi)
        return png.getvalue()

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        _pyplot.leave(self)  # or the cell would show it once more as it ends
        size = {"width": round(96 * self.get_figwidth())}
        return {"image/png": base64.b64encode(self._png()).decode()}, {"image/png": size}
