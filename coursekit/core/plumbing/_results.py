"""The form that every result shares: a title, a table and a few sentences, as text and as HTML."""

import textwrap
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd
from scipy import special

from ._data import observed
from ._dates import Axis, label, span
from ._inputs import probability


class Report(NamedTuple):
    title: str
    table: pd.DataFrame
    notes: list[str]


def figure(value: Any) -> str:
    """A table entry: four decimals, or four digits if it is very small or very large."""
    if not isinstance(value, float):
        return str(value)
    return f"{value:.4f}" if value == 0 or 1e-3 <= abs(value) < 1e7 else f"{value:.3e}"


def bracketed(values: pd.DataFrame, se: pd.DataFrame) -> pd.DataFrame:
    return values.map(figure) + " (" + se.map(figure) + ")"


def pvalue_text(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def bounded_text(p: float) -> str:
    """A simulated distribution ends somewhere, so a test's p-value is a bound at both ends."""
    return "> 0.999" if p > 0.999 else pvalue_text(p)


def p_is(p: float) -> str:
    text = bounded_text(p)
    return f"p {text}" if text[0] in "<>" else f"p = {text}"


def plural(n: int, noun: str) -> str:
    return f"{n} {noun}{'' if n == 1 else 's'}"


def starred(text: str, marked: bool) -> str:
    return f"* {text}" if marked else text


def sample_text(y: pd.Series, lead: str = "Sample") -> str:
    uneven = isinstance(y.index, pd.DatetimeIndex) and Axis(y.index).is_uneven
    spacing = " The dates are unevenly spaced, and each counts as one period." if uneven else ""
    return f"{lead}: {span(y.index)} ({observed(y)} observations).{spacing}"


def normal_quantile(level: float) -> float:
    """The z that leaves probability `level` between −z and z."""
    return float(special.ndtri((1 + probability(level)) / 2))


def estimates(params: pd.Series, se: pd.Series, df: int | None = None) -> pd.DataFrame:
    """The coefficient table, with p-values from Student's t if `df` is given and else from the normal."""
    ratio = params / se
    p = 2 * (special.stdtr(df, -ratio.abs()) if df else special.ndtr(-ratio.abs()))
    return pd.DataFrame({"estimate": params, "std. error": se, "t" if df else "z": ratio, "p-value": p})


def rounded(table: pd.DataFrame) -> pd.DataFrame:
    """A coefficient table, with its ratios and p-values as they are printed."""
    ratio, p = table.columns[2:]
    return table.assign(**{ratio: table[ratio].map("{:.2f}".format), p: table[p].map(pvalue_text)})


class Result:
    """Prints its `_report` wherever it is shown."""

    def _report(self) -> Report:
        raise NotImplementedError

    def to_frame(self) -> pd.DataFrame:
        """The result's table as a DataFrame of numbers, unrounded and whole."""
        return self._report().table.copy()

    if not TYPE_CHECKING:

        def __float__(self) -> float:
            raise TypeError("A result is not a number. Draw it with ck.plot(result), or pick a part.")

        def __getattr__(self, name: str) -> Any:
            parts = ", ".join(f".{part}" for part in dir(self) if not part.startswith("_"))
            advice = "To see it, print it."
            if "plot" in name:
                advice = "Draw it with ck.plot(result)."
            elif name.startswith(("to_", "as_", "save")):
                advice = 'Save its table with ck.table(result).save("table.docx"), or use .to_frame().'
            raise AttributeError(f"This result has no .{name}. {advice} Its parts are {parts}.")

    def _cells(self) -> Report:
        title, table, notes = self._report()
        table = table.map(figure).rename(index=label)
        if len(table) > 60:
            dots = pd.DataFrame("…", pd.Index(["…"], name=table.index.name), table.columns)
            table = pd.concat([table.iloc[:25], dots, table.iloc[-5:]])
        return Report(title, table.rename_axis(index=None, columns=table.index.name), notes)

    def __repr__(self) -> str:
        title, table, notes = self._cells()
        rows = [table.to_string()] if table.size else []
        return "\n".join([title, *rows, *(textwrap.fill(note, 100) for note in notes)])

    def _repr_html_(self) -> str:
        title, table, notes = self._cells()
        names = [table.columns.name or "", *table.columns] if table.size else []
        head = "".join(f"<th>{escape(str(name))}</th>" for name in names)
        rows = "".join(
            f"<tr><th>{escape(name)}</th>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>"
            for name, *row in table.itertuples()
        )
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><strong>{escape(title)}</strong>'
            '<table class="dataframe" style="margin:.5em 0;font-size:1em;table-layout:auto;'
            f'font-variant-numeric:tabular-nums"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'
            f'<div style="max-width:52em;line-height:1.5">{"<br>".join(map(escape, notes))}</div></div>'
        )
