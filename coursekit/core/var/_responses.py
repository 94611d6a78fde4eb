"""What shocks do: impulse responses, variance shares, and their part in history."""

from copy import copy
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd

from ..plumbing._inputs import Array
from ..plumbing._names import joined, place, places
from ..plumbing._results import Report, Result, figure


@dataclass(repr=False, eq=False)
class ByShock(Result):
    """`.values[time, variable, shock]`. By name, `result[variable, shock]` is a Series over time, and
    `result[variable]` has a column for each shock."""

    values: Array
    variables: list[str]
    shocks: list[str]
    _index: pd.Index
    _notes: list[str]

    def _picked(self, values: Array, variable: Any, shock: Any) -> pd.Series:
        i, j = place(self.variables, variable), place(self.shocks, shock, "shock")
        return pd.Series(values[:, i, j], self._index, name=f"{self.shocks[j]} shock → {self.variables[i]}")

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, tuple) and len(key) == 2:
            return self._picked(self.values, *key)
        return pd.DataFrame(self.values[:, place(self.variables, key)], self._index, self.shocks)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype)

    def only(self, *, variables: Any = None, shocks: Any = None) -> Self:
        """The same result for some of the variables or shocks, to print or to plot."""
        rows = places(self.variables, self.variables if variables is None else variables)
        columns = places(self.shocks, self.shocks if shocks is None else shocks, "shock")
        if not rows or not columns:
            raise ValueError("The list of names is empty. Name at least one.")
        part = copy(self)
        vars(part).update({k: v[:, rows][:, :, columns] for k, v in vars(self).items() if np.ndim(v) == 3})
        part.variables, part.shocks = [self.variables[i] for i in rows], [self.shocks[j] for j in columns]
        return part

    def to_frame(self) -> pd.DataFrame:
        """A column for each variable and shock."""
        names = pd.MultiIndex.from_product([self.variables, self.shocks], names=["variable", "shock"])
        return pd.DataFrame(self.values.reshape(len(self.values), -1), self._index, names, copy=True)

    def _summary(self, cells: Array) -> pd.DataFrame:
        """A row for each shock and variable, at a few of the horizons."""
        first, last = self._index[0], self._index[-1]
        shown = sorted({h for h in (first, 1, 2, last // 3, 2 * last // 3, last) if first <= h <= last})
        labels = [f"{shock} → {variable}" for shock in self.shocks for variable in self.variables]
        rows = cells[np.array(shown) - first].transpose(2, 1, 0).reshape(len(labels), -1)
        return pd.DataFrame(rows, pd.Index(labels, name=f"shock → variable, at {self._index.name}"), shown)


@dataclass(repr=False, eq=False, kw_only=True)
class Banded(ByShock):
    """With bands, `.lower`, `.upper` and `.se` have the shape of `.values`, and otherwise they are None."""

    lower: Array | None = None
    upper: Array | None = None
    se: Array | None = None
    _band: str = ""
    _summed: list[str] = field(default_factory=list)
    _theory: bool = False
    _doubt: str = ""
    _ratios: bool = False
    _inverted: bool = False
    _lacking = 'These responses have no bands. Ask for them, as in irf(12, bands="bootstrap").'

    def interval(self, response: Any, shock: Any) -> pd.DataFrame:
        """The columns `lower` and `upper` of the band for one variable and one shock."""
        if self.lower is None or self.upper is None:
            raise ValueError(self._lacking)
        edges = {"lower": self.lower, "upper": self.upper}
        return pd.DataFrame({name: self._picked(edge, response, shock) for name, edge in edges.items()})

    def to_frame(self) -> pd.DataFrame:
        """A column for each variable and shock. With bands, each has `estimate`, `lower` and `upper`."""
        if self.lower is None or self.upper is None:
            return super().to_frame()
        parts = {"estimate": self.values, "lower": self.lower, "upper": self.upper}
        names = pd.MultiIndex.from_product(
            [self.variables, self.shocks, parts], names=["variable", "shock", None]
        )
        return pd.DataFrame(np.stack([*parts.values()], -1).reshape(len(self.values), -1), self._index, names)


@dataclass(repr=False, eq=False, kw_only=True)
class Responses(Banded):
    """Impulse responses `.values[horizon, response, shock]`, from horizon 0. `irf[response, shock]` picks
    one by name. With bands, `.lower`, `.upper` and `.se` have the same shape, and otherwise they are None."""

    _title: str = "Impulse responses"
    _hole_from: Array | float = np.nan
    _hole_to: Array | float = np.nan

    def hole(self, response: Any, shock: Any) -> pd.DataFrame:
        """A row for each horizon where an unbounded Anderson-Rubin set rules out the values `from`, `to`."""
        ends = {"from": self._hole_from + 0 * self.values, "to": self._hole_to + 0 * self.values}
        return pd.DataFrame({name: self._picked(end, response, shock) for name, end in ends.items()}).dropna()

    def _report(self) -> Report:
        cells, notes = np.vectorize(figure)(self.values + 0.0), self._notes
        if summed := [name for name in self.variables if name in self._summed]:
            notes = [*notes, f"The responses of {joined(summed)} are cumulative."]
        if self.lower is not None and self.upper is not None:
            outside = (self.lower > 0) | (self.upper < 0) | (self._hole_from * self._hole_to < 0)
            cells = np.where(outside, np.char.add("* ", cells), cells)
            notes = [*notes, f"* Zero lies outside the {self._band}."]
        return Report(self._title, self._summary(cells), notes)


class Shares(Banded):
    """`.values[step − 1, response, shock]`: each shock's share in the variance of a forecast error.

    By name, `shares[response]` has a row for each step from 1, and a column for each shock. With bands,
    `.lower`, `.upper` and `.se` have the shape of `.values`, and otherwise they are None.
    """

    _lacking = 'These shares have no bands. Ask for them, as in fit.fevd(12, bands="bootstrap").'

    def _report(self) -> Report:
        cells, notes = np.vectorize("{:.1%}".format)(self.values), self._notes
        if summed := [name for name in self.variables if name in self._summed]:
            notes = [*notes, f"For {joined(summed)}, the shares are those of the cumulative sum."]
        if self.lower is not None and self.upper is not None:
            cells = np.vectorize("{:.0%} ({:.0f}–{:.0f})".format)(
                self.values, 100 * self.lower, 100 * self.upper
            )
            notes = [*notes, f"In brackets is the {self._band}. It is no test of a share of 0 or 100%."]
        return Report("Shares in the variance of forecast errors", self._summary(cells), notes)


@dataclass(repr=False, eq=False, kw_only=True)
class History(ByShock):
    """`.values[date, variable, shock]`: what each shock has added to each variable so far.

    By name, `history[variable]` has a column for each shock. With `.baseline`, they sum to the data.
    """

    _y: pd.DataFrame
    _baseline: pd.DataFrame

    @property
    def baseline(self) -> pd.DataFrame:
        """The path with no shocks at all, from the first p observations."""
        return self._baseline[self.variables]

    def _report(self) -> Report:
        parts = pd.DataFrame(self.values[-1], self.variables, [f"{name} shocks" for name in self.shocks])
        table = pd.concat([self.baseline.iloc[-1].rename("baseline"), parts], axis=1)
        table["data"] = self._y.iloc[-1]
        return Report(f"Historical decomposition, as of {self._index[-1]}", table, self._notes)


def horizons(count: int, first: int = 0) -> pd.Index:
    return pd.RangeIndex(first, first + count, name="step" if first else "horizon")


def with_rest(parts: Array, total: Array, shocks: list[str]) -> tuple[Array, list[str]]:
    """If only some of the shocks have been identified, add one more column for all the others."""
    if len(shocks) == parts.shape[-2]:
        return parts, shocks
    return np.concatenate([parts, (total - parts.sum(axis=-1))[..., None]], axis=-1), [*shocks, "other"]
