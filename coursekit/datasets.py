"""The real data that come with the course. Each set has a card that says what it is and where it is from."""

import tomllib
from dataclasses import dataclass

import pandas as pd

from ._files import shipped
from .core.plumbing._inputs import choice
from .core.plumbing._results import Report, Result

__all__ = ["card", "catalog", "load"]

_FREQUENCIES = {"annual": "Y", "quarterly": "Q", "monthly": "M"}


@dataclass(frozen=True, repr=False)
class _Card(Result):
    name: str
    title: str
    columns: dict[str, str]
    frequency: str
    span: str
    vintage: str
    source: str
    package: str
    terms: str

    def _report(self) -> Report:
        notes = [f"{self.frequency.title()}, {self.span}"]
        notes += [f"{key.title()}: {getattr(self, key)}" for key in ("vintage", "source", "package", "terms")]
        return Report(f"{self.name}: {self.title}", pd.DataFrame({"meaning": self.columns}), notes)


class _Catalog(Result, list[_Card]):
    def _report(self) -> Report:
        rows = {c.name: {"title": c.title, "frequency": c.frequency, "span": c.span} for c in self}
        return Report("Data sets", pd.DataFrame(rows).T, ["ck.datasets.card(name) describes one in full."])


def _names() -> list[str]:
    return sorted(path.stem for path in shipped("datasets").glob("*.toml"))


def card(name: str) -> _Card:
    """A data set's `.name`, `.title`, `.columns` (with units), `.frequency`, `.span`, `.vintage`, `.source`,
    `.package` and `.terms`.

    >>> card("nile").frequency
    'annual'
    """
    path = shipped("datasets") / f"{choice(name, 'The name of the data set', _names())}.toml"
    return _Card(name, **tomllib.loads(path.read_text(encoding="utf-8")))


def catalog() -> list[_Card]:
    """The cards of all the data sets.

    >>> "airline" in [each.name for each in catalog()]
    True
    """
    return _Catalog(map(card, _names()))


def load(name: str) -> pd.DataFrame:
    """A fresh copy of a data set, indexed by period. Daily ones are indexed by date, or by day number.

    >>> load("airline").loc["1960-12", "passengers"].item()
    432.0
    """
    frequency = card(name).frequency
    frame = pd.read_csv(shipped("datasets") / f"{name}.csv", dtype={"date": str}, index_col=0).astype(float)
    if frequency in _FREQUENCIES:
        return frame.set_axis(pd.PeriodIndex(frame.index, freq=_FREQUENCIES[frequency]))
    return frame.set_axis(pd.DatetimeIndex(frame.index)) if frame.index.name == "date" else frame
