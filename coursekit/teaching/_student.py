"""Each student's own numbers and series, which follow from their id."""

import hashlib
import os
import unicodedata
from collections.abc import Sequence
from copy import deepcopy
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..core.arma._process import ARMA
from ..core.garch._process import GARCH
from ..core.plumbing._inputs import number, shown, whole
from ..core.var._process import VAR
from ..core.vecm._process import VECM

Value = TypeVar("Value")
ENROLLED = "COURSEKIT_STUDENT"  # the environment variable in which the grader says whose work this is


def canonical(name: str) -> str:
    """An id without its case, accents, spaces, punctuation and leading zeros.

    >>> canonical(" Zoë O'Neill"), canonical("00-417")
    ('zoeoneill', '417')
    """
    letters = unicodedata.normalize("NFKD", name).casefold()
    kept = "".join(
        c for c in letters if unicodedata.category(c)[0] in "LMN" and not "\u0300" <= c <= "\u036f"
    )
    return kept.lstrip("0") or kept


def _text(value: Any, name: str) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{name} must be text in quotes, but it is {shown(value)}.")
    return value


class Student:
    """Draws one student's data for one homework. A blank id gives numbers to practise on.

    Each draw has a name, and depends only on the id, the homework and that name. So it is the same on every
    machine, and adding a question changes no other. A hidden test reads it back as `my[name]`.

    >>> my = Student("s1024", "ARMA")
    >>> my.number("phi", 0.4, 0.9) == my["phi"] == Student("S 1024", "ARMA").number("phi", 0.4, 0.9)
    True
    """

    def __init__(self, student_id: str | int, homework: str) -> None:
        self._typed = str(student_id) if type(student_id) is int else _text(student_id, "Your id")
        self._homework, self._enrolled = _text(homework, "homework"), os.environ.get(ENROLLED)
        self._id = canonical(self._typed) or canonical(self._enrolled or "")
        self._kept: dict[str, Any] = {}

    def __repr__(self) -> str:
        if not self._id:
            return "No id yet, so the numbers below are only for practice. Type your id above, and run again."
        return f"The numbers below are those of {self._typed.strip() or self._enrolled}."

    def __getitem__(self, name: str) -> Any:
        """A draw as it was made, whatever has been done to it. It fails on work done for another id."""
        if self._enrolled is not None and self._id != canonical(self._enrolled):
            raise AssertionError(f"This was worked on the data of {self._typed}, not of {self._enrolled}.")
        if name not in self._kept:
            raise ValueError(f"Nothing called {name!r} has been drawn. Run the cell that draws it first.")
        return deepcopy(self._kept[name])

    def _stream(self, name: str) -> np.random.RandomState:
        """NumPy promises that RandomState will never change its numbers. Its newer generators may."""
        words = "\n".join([self._id, self._homework, _text(name, "name")])
        return np.random.RandomState(np.frombuffer(hashlib.sha256(words.encode()).digest(), "<u4"))

    def keep(self, name: str, value: Value) -> Value:
        """Keep anything else for the hidden tests, such as a series made from `shocks`."""
        self._kept[_text(name, "name")] = deepcopy(value)
        return value

    def number(self, name: str, low: float, high: float, digits: int = 2) -> float:
        """A number from `low` to `high`, rounded. With `digits=0` it is an int."""
        if number(low, "low") > number(high, "high"):
            raise ValueError(f"low must not exceed high, but they are {low} and {high}.")
        value = float(self._stream(name).uniform(low, high))
        return self.keep(name, round(value, whole(digits, "digits", 0, 15) or None))

    def pick(self, name: str, options: Sequence[Value]) -> Value:
        """One of the options."""
        if not isinstance(options, list | tuple | range) or not options:
            raise ValueError(f"options must be a list of things to pick from, but it is {shown(options)}.")
        return self.keep(name, options[int(self._stream(name).rand() * len(options))])

    def window(self, name: str, data: Any, shortest: int, longest: int) -> Any:
        """A stretch of a series or frame, from `shortest` to `longest` rows long."""
        if not isinstance(data, pd.Series | pd.DataFrame):
            raise ValueError(f"data must be a Series or a DataFrame, but it is {shown(data)}.")
        shortest = whole(shortest, "shortest", 1, len(data))
        lengths = whole(longest, "longest", shortest, len(data)) - shortest + 1
        u, v = self._stream(name).rand(2)
        length = shortest + int(u * lengths)
        start = int(v * (len(data) - length + 1))
        return self.keep(name, data.iloc[start : start + length].copy())

    def shocks(self, name: str, T: int, n: int = 1) -> np.ndarray:
        """T independent standard normal draws, or T rows of n."""
        T = whole(T, "T", 1, 1_000_000)
        z = self._stream(name).standard_normal((T, whole(n, "n", 1, 10_000_000 // T)))
        return self.keep(name, z[:, 0] if n == 1 else z)

    def simulate(self, name: str, process: ARMA | GARCH | VAR | VECM, T: int) -> Any:
        """T periods of a process with Gaussian shocks. A stationary one first runs for 200 periods."""
        process = process.var if isinstance(process, VECM) else process
        if not isinstance(process, ARMA | GARCH | VAR) or getattr(process, "nu", None):
            raise ValueError(
                f"process must be an ARMA, VAR, VECM or Gaussian GARCH, but it is {shown(process)}. "
                "Build any other series from .shocks, and .keep it."
            )
        rows = whole(T, "T", 1, 100_000) + 200 * process.is_stationary
        if isinstance(process, VAR):
            z = self.shocks(name, rows, len(process.sigma)).reshape(rows, -1)
            path = process.filter(z @ np.linalg.cholesky(process.sigma).T)
        elif isinstance(process, ARMA):
            path = process.filter(process.sigma * self.shocks(name, rows)).rename(name)
        else:
            path = process.filter(self.shocks(name, rows))["return"].rename(name)
        return self.keep(name, path.iloc[-int(T) :].reset_index(drop=True))
