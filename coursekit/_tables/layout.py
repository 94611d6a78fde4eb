"""The rows for fits, for tests, and for any other result."""

import re
from collections.abc import Iterable, Sequence
from string import digits as numerals
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core import _inner
from ..core.arma._estimate import Estimate
from ..core.basics._regression import OLSFit
from ..core.breaks._regimes import Regimes
from ..core.garch._fit import GARCHFit
from ..core.garch._tests import Backtest
from ..core.instruments._bayes import BVARFit
from ..core.plumbing._dates import span
from ..core.plumbing._names import joined
from ..core.plumbing._results import Result, estimates
from ..core.plumbing._tests import Test
from ..core.roots._null import RootTest
from ..core.states._fit import Fit
from ..core.var._responses import Banded, ByShock
from ..core.var._system import SystemFit
from ..core.vecm._dols import DOLSFit
from ..core.vecm._ecm import ECMFit
from ..core.vecm._fit import VECMFit
from .cells import STARS, Cell, Row, Sheet, decimals, number, pvalue, starred, words

FITS = Estimate, OLSFit, GARCHFit, ECMFit, DOLSFit, SystemFit, Regimes, Fit
_CRITERIA = {"Log-likelihood": "loglik", "AIC": "aic", "AICc": "aicc", "BIC": "bic"}
_FACTS = "Model", "Dependent variable", "Sample", "Observations", "R²", "S.d. of the errors", *_CRITERIA
_MARKS = {
    r"^\* marks a value outside (\S+), the (.*)\.": r"The \2 is \1.",
    r"^\* (?=\w+ picks)|^(\* |In brackets).*|^Standard errors are in brackets\..*": "",
    r"P-values are in brackets, and a": "A",
}


class Style(NamedTuple):
    stars: bool
    digits: int | None
    robust: bool


class Column(NamedTuple):
    head: str
    estimates: pd.DataFrame
    facts: dict[str, Any]
    errors: str  # how the standard errors were found
    notes: list[str]


def _facts(y: Any, resid: pd.Series, nobs: int) -> dict[str, Any]:
    return {"Dependent variable": y, "Sample": span(resid.index), "Observations": nobs}


def _equations(fit: SystemFit, name: str) -> list[Column]:
    said = _inner.report_of(fit).notes
    change, notes = ("Δ", said[:-1]) if isinstance(fit, VECMFit) else ("", said[1:])
    table = fit.to_frame()
    columns = []
    errors = "posterior standard deviations" if isinstance(fit, BVARFit) else "classic"
    for i, (y, e) in enumerate(fit.resid.items()):
        facts = _facts(None, e, fit.nobs) | {"S.d. of the errors": fit.sigma[i, i] ** 0.5}
        rows = table[table.index.get_level_values(0) == y].droplevel(0)
        columns.append(Column(f"{name}: {change}{y}".removeprefix(": "), rows, facts, errors, notes))
    return columns


def _regimes(fit: Regimes, name: str) -> list[Column]:
    (model, rows), table, notes = _inner.regression_of(fit), fit.to_frame(), ["The dates are taken as known."]
    errors = {"classic": "classic", "white": "White", "hac": "prewhitened HAC"}[model.cov]
    facts = [_facts(model.y.name, e, len(e)) | {"Sample": None} for e in (fit.resid.iloc[i] for i in rows)]
    return [
        Column(f"{name}: {regime}".removeprefix(": "), table.loc[regime], each, errors, notes)
        for regime, each in zip(fit.params.index, facts, strict=True)
    ]


def _columns(fit: Any, name: str, robust: bool) -> list[Column]:
    if isinstance(fit, SystemFit | Regimes):
        return _equations(fit, name) if isinstance(fit, SystemFit) else _regimes(fit, name)
    y, table = _inner.data_of(fit), fit.to_frame()
    notes = [note for note in _inner.report_of(fit).notes if not note.startswith("Sample:")]
    if isinstance(fit, ECMFit):
        facts = _facts(f"Δ{y.name}", fit.resid, fit.regression.nobs) | {"R²": fit.regression.r2}
        return [Column(name or "ECM", table, facts, "classic", notes)]
    facts = _facts(y.name, fit.resid, fit.nobs)
    if isinstance(fit, DOLSFit):
        return [Column(name or "Dynamic OLS", table, facts, "long-run", notes[1:])]
    if isinstance(fit, OLSFit):
        return [Column(name or "OLS", table, facts | {"R²": fit.r2}, _inner.errors_of(fit), [])]
    model, errors = _inner.name_of(fit), "from the Hessian"
    facts |= {row: getattr(fit, part, None) for row, part in _CRITERIA.items()}
    facts |= {"Model": name and model, "explained": _inner.explained(fit)}
    if isinstance(fit, GARCHFit):
        table = estimates(fit.params, fit.robust_se if robust else fit.se)
        table.loc[table.index == "nu", "p-value"] = np.nan  # ν = 0 is no hypothesis
        errors = "robust (Bollerslev-Wooldridge)" if robust else errors
    elif hasattr(fit, "sigma2"):
        facts["S.d. of the errors"] = fit.sigma2**0.5
    return [Column(name or model, table, facts, errors, _inner.cautions_of(fit))]


def _merged(lists: Iterable[Sequence[str]]) -> list[str]:
    """All the names. phi2 goes after phi1, and any other new one before the next of its own list."""
    names: list[str] = []
    for each in map(list, lists):
        for i, name in ((i, name) for i, name in enumerate(each) if name not in names):
            stem = name.rstrip(numerals)
            after = [j + 1 for j, known in enumerate(names) if known.rstrip(numerals) == stem != name]
            before = [names.index(later) for later in each[i:] if later in names]
            names.insert([*after[::-1], *before, len(names)][0], name)
    return names


def _distinct(heads: list[str]) -> list[str]:
    return heads if len(set(heads)) == len(heads) else [f"({i}) {head}" for i, head in enumerate(heads, 1)]


def _numbered(places: Iterable[int]) -> str:
    numbers = [str(i + 1) for i in places]
    return f"column{'s' if numbers[1:] else ''} {joined(numbers)}"


def _by_column(texts: Sequence[str]) -> str:
    """One text, or else each with the columns that it is true of."""
    groups = {text: _numbered(i for i, own in enumerate(texts) if own == text) for text in texts}
    return (
        texts[0] if len(groups) == 1 else "; ".join(f"in {where}, {text}" for text, where in groups.items())
    )


def _remarks(columns: list[Column]) -> list[str]:
    """Each fit's own notes, and whether the likelihoods can be compared."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for i, column in enumerate(columns):
        groups.setdefault(tuple(f"{note.rstrip('.')}." for note in column.notes), []).append(i)
    heads = [f"{_numbered(where).capitalize()}: " if len(groups) > 1 else "" for where in groups.values()]
    notes = [head + " ".join(own) for head, own in zip(heads, groups, strict=True) if own]
    data = [column.facts.get("explained") for column in columns]
    if len(kinds := dict.fromkeys(filter(None, data))) > 1:
        alike = [_numbered(i for i, own in enumerate(data) if own == k) for k in kinds if data.count(k) > 1]
        rule = f"can rank only {', or '.join(alike)}" if alike else "cannot rank them"
        notes.append(f"The likelihoods are of different data or differences, so AIC and BIC {rule}.")
    return notes


def _optional(name: str, values: Sequence[Any], places: int | None = None) -> list[Row]:
    cells = [Cell() if value is None else number(value, places) for value in values]
    return [[Cell(name), *cells]] if any(cell.text for cell in cells) else []


def of_fits(fits: Sequence[Any], names: Sequence[str], style: Style) -> Sheet:
    columns = [c for fit, name in zip(fits, names, strict=True) for c in _columns(fit, name, style.robust)]
    heads, body, foot = _distinct([words(column.head) for column in columns]), [], []
    for name in _merged(column.estimates.index for column in columns):
        above, beneath = [Cell(words(name))], [Cell()]
        for table in (column.estimates for column in columns):
            row = list(table.loc[name]) if (is_there := name in table.index) else [0, 0]
            b, se, _, p = [*row, np.nan, np.nan][:4]  # some estimates have no test
            above.append(starred(b, p if style.stars else 1, style.digits) if is_there else Cell())
            beneath.append(number(se, style.digits, "(", ")") if is_there else Cell())
        body += [above, beneath]
    for fact in _FACTS:
        places = 2 if fact in _CRITERIA else 3 if fact == "R²" else style.digits
        foot += _optional(fact, [column.facts.get(fact) for column in columns], places)
    errors = _by_column([column.errors for column in columns])
    notes = [f"Standard errors are in brackets: {errors}.", *([STARS] if style.stars else [])]
    notes += _remarks(columns)
    return Sheet("", ["", *heads], [block for block in (body, foot) if block], " ".join(notes))


def of_tests(tests: Sequence[Test], names: Sequence[str], style: Style) -> Sheet:
    heads = _distinct([words(name or test.name) for test, name in zip(tests, names, strict=True)])
    statistics = [starred(t.statistic, t.pvalue if style.stars else 1, style.digits) for t in tests]
    body = [[Cell("Statistic"), *statistics], [Cell("p-value"), *(pvalue(t.pvalue, 0.999) for t in tests)]]
    signs = ["±" if _inner.null_of(test)[1] == "both" else "" for test in tests]
    foot = [
        [Cell(f"{size} critical value")]
        + [number(test.critical[size], style.digits, sign) for test, sign in zip(tests, signs, strict=True)]
        for size in tests[0].critical
    ]
    foot += _optional(
        "Test", [name and t.name.partition(" test")[0] for t, name in zip(tests, names, strict=True)]
    )
    foot += _optional("Distribution", [_inner.null_of(test)[0].name for test in tests])
    foot += _optional("Break date", [words(test.date) if hasattr(test, "date") else None for test in tests])
    for name, part in ("Lags", "lags"), ("Observations", "nobs"):
        foot += _optional(name, [getattr(test, part, None) for test in tests])
    rates = [f"{t.breaches.sum()} ({t.rate:.2%})" if isinstance(t, Backtest) else None for t in tests]
    foot += _optional("Breaches", rates)
    nulls = [f"{t.null} (or else {t.alternative})" if isinstance(t, RootTest) else t.null for t in tests]
    notes = [f"Null hypothesis: {_by_column(nulls)}."]
    said = (note for test in tests for note in _inner.report_of(test).notes[2:])
    notes += dict.fromkeys(note for note in said if re.search(r"Caution|\brough|unreliable", note))
    return Sheet("", ["", *heads], [body, foot], " ".join(notes + ([STARS] if style.stars else [])))


def _largest(values: Any) -> float:
    sizes = np.abs(values.to_numpy(float, na_value=np.nan))
    return float(sizes[np.isfinite(sizes)].max(initial=0))


def _cells(name: str, values: pd.Series, digits: int | None, largest: float) -> list[Cell]:
    """A column has one number of decimals, which it shares with the largest column if it is as large."""
    if values.dtype.kind != "f":
        return [number(value, digits) for value in values]
    if "p-value" in name:
        return [pvalue(p) for p in values.astype(float)]
    if name.endswith("% coverage"):
        return [Cell("–") if pd.isna(share) else Cell(f"{share:.0%}", share, "0%") for share in values]
    sizes, own = values.abs(), _largest(values)
    places = decimals(largest if own > largest / 10 else own, digits)
    is_mixed = digits is None and (
        places > 7 or (places < 3 and sizes[sizes > 0].min() < 10.0 ** (2 - places))
    )
    return [number(value, None if is_mixed else places) for value in values]


def _notes(result: Any) -> list[str]:
    """Those of its printed form, without the words on its stars and brackets."""
    if not isinstance(result, Result):
        return []
    notes = _inner.report_of(result).notes
    for marks, instead in _MARKS.items():
        notes = [re.sub(marks, instead, note).strip() for note in notes]
    if isinstance(result, Banded):
        band, summed, *_ = _inner.legend_of(result)
        notes += [f"Cumulative: {joined(summed)}."] if summed else []
        notes += [f"The bounds are those of the {band}."] if result.lower is not None else []
    return notes


def _frame(result: Any) -> pd.DataFrame:
    frame = result if isinstance(result, pd.DataFrame) else result.to_frame()
    if isinstance(result, ByShock):
        return frame.set_axis([words((f"{b} shock → {a}", *edge)) for a, b, *edge in frame], axis=1)
    return frame


def of_frames(results: Sequence[Any], names: Sequence[str], style: Style) -> Sheet:
    frames = list(map(_frame, results))
    if len(frames) > 1 and not all(f.index.equals(frames[0].index) for f in frames):
        if not all(f.index.is_unique and f.index.isin(frames[0].index).any() for f in frames):
            raise ValueError("These results have different rows, so give each a table of its own.")
        rows = pd.concat(frames, axis=1, sort=False).index
        frames = [frame.reindex(rows) for frame in frames]
    heads, index, columns = [], frames[0].index, []
    for frame, name in zip(frames, names, strict=True):
        largest = _largest(frame.select_dtypes("floating"))
        for key, values in frame.items():
            is_lone = frame.shape[1] == 1 and name
            heads.append(words(name if is_lone else f"{name}: {words(key)}".removeprefix(": ")))
            columns.append(_cells(words(key), values, style.digits, largest))
    body = [[Cell(words(key)), *cells] for key, *cells in zip(index, *columns, strict=True)]
    title = _inner.report_of(results[0]).title if len(results) == 1 and isinstance(results[0], Result) else ""
    notes = dict.fromkeys(note for result in results for note in _notes(result))
    corner = words(tuple(name for name in index.names if name is not None))
    return Sheet(title, [corner, *_distinct(heads)], [body], " ".join(filter(None, notes)), "right")
