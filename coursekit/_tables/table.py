"""`ck.table`, and what it gives."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, Self

import pandas as pd

from .._saving import destination, save
from ..core.garch._fit import GARCHFit
from ..core.plumbing._inputs import flag, shown, text, whole
from ..core.plumbing._results import Result
from ..core.plumbing._tests import Test
from . import formats
from .cells import Cell, Sheet, words
from .latex import latex
from .layout import FITS, Style, of_fits, of_frames, of_tests

_WRITERS = {
    ".docx": formats.word,
    ".tex": latex,
    ".xlsx": formats.excel,
    ".csv": formats.csv_file,
    ".md": formats.markdown,
    ".html": formats.page,
}


class Table:
    """It shows itself in a notebook, and has `.save(path)` and `.to_frame()`."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet

    def save(self, path: str | os.PathLike[str]) -> Self:
        """Write a .docx, .tex, .xlsx, .csv, .md or .html file. It gives the table, so a cell still shows it.

        A file of that name which you wrote or edited yourself is kept beside it, as NAME-yours.
        """
        target = destination(path, _WRITERS, "table")
        save(target, _WRITERS[target.suffix.lower()](self._sheet))
        return self

    def to_frame(self) -> pd.DataFrame:
        """The cells as text. For numbers, use `.to_frame()` on the results themselves."""
        head, rows = self._sheet.head, [[cell.text for cell in row] for row in self._sheet.rows]
        return pd.DataFrame(
            [row[1:] for row in rows], pd.Index([row[0] for row in rows], name=head[0] or None), head[1:]
        )

    def __repr__(self) -> str:
        return formats.plain(self._sheet)

    def _repr_html_(self) -> str:
        return formats.html(self._sheet)


def _listed(results: tuple[Any, ...], names: Any) -> tuple[list[Any], list[str]]:
    """Results may come one by one, in a list, or in a dict by their names."""
    first = results[0] if len(results) == 1 else None
    if isinstance(first, Mapping):
        results, names = tuple(first.values()), list(first) if names is None else names
    elif isinstance(first, list | tuple) and not isinstance(first, Result):
        results = tuple(first)
    if not results:
        raise ValueError("A table needs results, as in ck.table(fit_1, fit_2).")
    for each in results:
        if not isinstance(each, Result | pd.Series | pd.DataFrame):
            raise ValueError(
                f"A table is made of coursekit's results, Series or DataFrames, but one is {shown(each)}. "
                'Names go in a list, as in names=["AR", "MA"].'
            )
        if not isinstance(each, Result) and not each.size:
            raise ValueError("A table cannot be made of empty data. Check the dates that you selected.")
    names = [""] * len(results) if names is None else [names] if isinstance(names, str) else names
    if not isinstance(names, list | tuple | pd.Index) or len(names) != len(results):
        raise ValueError(f"names must list one name for each of the {len(results)} results.")
    return list(results), [words(name) for name in names]


def _relabelled(sheet: Sheet, labels: Any) -> Sheet:
    known = [*sheet.head, *(row[0].text for row in sheet.rows)]
    if not isinstance(labels, Mapping):
        raise ValueError('labels must map old names to new ones, as in {"phi1": "AR(1)"}.')
    new = {words(old): words(name) for old, name in labels.items()}
    if unknown := [old for old in new if not old or old not in known]:
        raise ValueError(f"The table has no {unknown[0]!r}. It has: {', '.join(filter(None, known[:40]))}.")
    blocks = [[[Cell(new.get(a.text, a.text)), *rest] for a, *rest in block] for block in sheet.blocks]
    return sheet._replace(head=[new.get(head, head) for head in sheet.head], blocks=blocks)


def table(
    *results: Any,
    names: Sequence[str] | None = None,
    title: str | None = None,
    note: str = "",
    stars: bool = False,
    digits: int | None = None,
    labels: Mapping[str, str] | None = None,
    robust: bool = False,
) -> Table:
    """Fits side by side, with standard errors beneath and fit statistics below, or tests side by side.

    Any other result, or a DataFrame, gives its own rows. `names` heads the columns, `labels` renames rows or
    columns, and `note` is added beneath. `stars` marks p < 0.10, 0.05 and 0.01. `digits` is the number of
    decimals, which by default suits each number's size. `robust` gives a GARCH fit its robust errors.

    >>> import coursekit as ck
    >>> y = ck.datasets.load("nile").flow
    >>> both = table(ck.fit_arma(y, 1, 0), ck.fit_arma(y, 1, 1), names=["AR", "ARMA"], stars=True)
    >>> both.to_frame().iloc[:4].ARMA.tolist()
    ['0.861***', '(0.107)', '-0.518***', '(0.191)']
    """
    given, heads = _listed(results, names)
    style = Style(
        flag(stars, "stars"),
        None if digits is None else whole(digits, "digits", 0, 12),
        flag(robust, "robust"),
    )
    kinds = {
        of_fits if isinstance(r, FITS) else of_tests if isinstance(r, Test) else of_frames for r in given
    }
    if len(kinds) > 1:
        raise ValueError("Fits, tests and other results have different rows. Give each kind its own table.")
    if style.robust and not any(isinstance(result, GARCHFit) for result in given):
        raise ValueError('robust=True is for GARCH fits. For a regression, fit it with cov="hac" or "white".')
    sheet = kinds.pop()(given, heads, style)
    sheet = sheet._replace(
        title=words(sheet.title if title is None else text(title, "title")),
        note=words(f"{sheet.note} {text(note, 'note')}"),
    )
    return Table(sheet if labels is None else _relabelled(sheet, labels))
