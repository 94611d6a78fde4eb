"""What any fitted model forecasts from one origin, and a check that it is the right origin."""

from typing import Any

import numpy as np
import pandas as pd

from ..plumbing._data import beside
from ..plumbing._dates import Axis, label
from ..plumbing._inputs import Data, choice
from ..plumbing._results import Result


def forecast_from(fit: Any, name: str, y: pd.Series, rows: slice, exog: Data) -> tuple[pd.Series, bool]:
    """The forecasts for these rows of y, and whether they needed the future of any regressors."""
    steps, own = rows.stop - rows.start, getattr(fit, "_given", ())
    needs = f"{name} has regressors. Give evaluate_forecasts their values on all the dates of y, with exog=."
    try:
        made, told = fit.forecast(steps), False
    except (AttributeError, TypeError, IndexError):
        raise ValueError(
            f"The function for {name} must return a fitted model, as ck.fit_arma does."
        ) from None
    except ValueError as error:
        if not own and (isinstance(fit, Result) or "exog" not in str(error)):
            raise
        if exog is None and not (own and all(x.axis for x in own)):
            raise ValueError(needs) from None
        future = beside(y, list(own) if exog is None else exog).iloc[:, 1:].reindex(y.index[rows])
        if future.isna().any(axis=None):
            raise ValueError(needs) from None
        made, told = fit.forecast(steps, exog=future), True
    mean = made if isinstance(made, pd.Series | pd.DataFrame | np.ndarray) else made.mean
    if isinstance(mean, pd.DataFrame):
        mean = mean[choice(y.name, f"To be found in the forecasts of {name}, y's name", list(mean))]
    if np.shape(mean) != (steps,):
        raise ValueError(f"The model {name} must give one forecast for each step ahead.")
    return pd.Series(mean), told


def require_origin(forecasts: pd.Series, fit: Any, name: str, axis: Axis, known: slice) -> None:
    """Refuse forecasts for other dates, as from a function that fits the whole sample."""
    ours, end = isinstance(fit, Result) and hasattr(fit, "_y"), known.stop
    theirs = Axis(fit._y.index if ours else forecasts.index)
    first = theirs.ahead(1)[0] if ours else theirs.dates[0]
    if not theirs.dated or theirs.dates.dtype.kind == "m":
        right = not ours or theirs.labels[-1] == axis.labels[end - 1]
    elif not theirs.is_time:
        counted_afresh = first <= end - known.start
        right = counted_afresh or (not axis.is_time and abs(first - axis.dates[end]) < axis.step / 2)
    else:
        right = not axis.is_time or _is_next(first, *axis.dates[end - 1 : end + 1])
    if not right:
        raise ValueError(
            f"With the data up to {label(axis.labels[end - 1])}, {name} made its first forecast for "
            f"{label(first)}. Its function must fit the series that it is given, as in "
            "lambda known: ck.fit_arma(known, 1, 0)."
        )


def _is_next(*dates: pd.Period | pd.Timestamp) -> bool:
    """Whether the first date can stand for the third, which follows the second, give or take a holiday."""
    frequency = next((date.freq for date in dates if isinstance(date, pd.Period)), None)
    plain = [date if isinstance(date, pd.Period) else date.tz_localize(None) for date in dates]
    first, last, target = (pd.Period(date, frequency) for date in plain) if frequency else plain
    return bool(last < first <= target + (0 if frequency else (target - last) / 2))
