"""The controls of a widget. Each checks the values that it is given and describes itself to the browser."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from numbers import Integral
from typing import Any

import numpy as np

from ..core.plumbing import _dates
from ..core.plumbing._inputs import number, whole


def _several(values: Any, name: str) -> list[Any]:
    if isinstance(values, str) or not np.iterable(values):
        raise ValueError(f"{name} must be a list, but it is {values!r}.")
    return list(values)


@dataclass
class Control:
    value: Any
    label: str

    def _accept(self, value: Any, name: str) -> Any:
        raise NotImplementedError

    def _spec(self, name: str) -> dict[str, Any]:
        plain = {"name": name, "label": str(self.label) or name, "value": self._accept(self.value, name)}
        return asdict(self) | plain | {"kind": type(self).__name__}


@dataclass(init=False)
class Slider(Control):
    """A number from `low` to `high`. It is whole if they are, and so is `step`, or with no step `value`.

    >>> Slider(0.5, -1, 1, label="φ").step
    0.01
    """

    low: float
    high: float
    step: float
    whole: bool

    def __init__(
        self, value: float, low: float, high: float, step: float | None = None, *, label: str = ""
    ) -> None:
        super().__init__(value, label)
        self.whole = all(isinstance(v, Integral) for v in (low, high, value if step is None else step))
        self.low, self.high = number(low, "low"), number(high, "high")
        if self.low >= self.high or number(1 if step is None else step, "step") <= 0:
            raise ValueError(
                "A Slider takes (value, low, high, step), with low below high and a positive step."
            )
        self.step = float(step or (1 if self.whole else 10 ** np.floor(np.log10((high - low) / 100))))

    def _accept(self, value: Any, name: str) -> float:
        if self.whole:
            return whole(value, name, int(self.low), int(self.high))
        if not self.low <= number(value, name) <= self.high:
            raise ValueError(f"{name} must lie from {self.low:g} to {self.high:g}, but it is {value}.")
        return float(value)


@dataclass(init=False)
class Choice(Control):
    """One of some words or numbers: a row of buttons if there are up to six, and else a slider.

    >>> kernel = Choice("qs", ["bartlett", "parzen", "qs"], label="kernel")
    """

    options: list[Any]

    def __init__(self, value: Any, options: Sequence[Any], *, label: str = "") -> None:
        super().__init__(value, label)
        plain = (o.item() if isinstance(o, np.number) else o for o in _several(options, "options"))
        self.options = [o if isinstance(o, int | float) else _dates.label(o) for o in plain]
        if not self.options:
            raise ValueError("A Choice needs at least one option.")

    def _accept(self, value: Any, name: str) -> Any:
        written = _dates.label(value)
        for option in self.options:
            if str(option) == written or (isinstance(value, int | float) and option == value):
                return option
        shown = self.options if len(self.options) <= 6 else [*self.options[:2], "…", self.options[-1]]
        raise ValueError(f"{name} must be one of {', '.join(map(str, shown))}, but it is {value!r}.")


@dataclass(init=False)
class Toggle(Control):
    """True or False.

    >>> reveal = Toggle(False, label="Reveal")
    """

    def __init__(self, value: bool = False, *, label: str = "") -> None:
        super().__init__(value, label)

    def _accept(self, value: Any, name: str) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise ValueError(f"{name} must be True or False, but it is {value!r}.")
        return bool(value)


@dataclass(init=False)
class Button(Control):
    """A count that each press raises by one, which suits a seed. It also resets those in `resets`.

    >>> seed = Button(label="New shocks")
    """

    resets: list[str]

    def __init__(self, value: int = 0, *, label: str = "", resets: Sequence[str] = ()) -> None:
        super().__init__(value, label)
        self.resets = _several(resets, "resets")

    def _accept(self, value: Any, name: str) -> int:
        return whole(value, name, high=2**52)
