"""`ck.plot`."""

from typing import TYPE_CHECKING, Any

from ._pictures import panels
from ._rerun import replaces

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(result: Any, *more: Any) -> "Figure":
    """A matplotlib figure of a series, a frame, a process, a result or a `Panel`, or of several together.

    >>> import coursekit as ck
    >>> len(plot(ck.datasets.load("nile").flow, ck.correlogram(ck.datasets.load("nile").flow)).axes)
    3
    """
    from ._still import still  # matplotlib is slow to import

    figure = still([panel for each in (result, *more) for panel in panels(each)])
    replaces(figure)
    return figure
