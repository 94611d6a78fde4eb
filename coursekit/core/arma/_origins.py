"""What any fitted model forecasts from one origin, with checks that it has not seen the future."""

from typing import Any

import numpy as np
import pandas as pd

from ..plumbing._data import beside
from ..plumbing._dates import Axis, label
from ..plumbing._forecasts import Forecast, Lognormal, log_scale
from ..plumbing._inputs import Array, Data, choice
from ..plumbing._results import Result
from ._estimate import Estimate

_NEEDS = "{} has regressors. Give evaluate_forecasts their values on all the dates of y, with exog=."


def slots(axis: Axis, period: int) -> Array:
    """Each date's place in a count that includes the holidays, if they would shift a season this long."""
    return axis.complete(period).get_indexer(axis.dates) if axis.is_time else np.arange(len(axis.dates))


def season_of(fit: Any, period: int) -> int:
    """That by which a model counts its steps. A finished forecast shows it only by its rows for holidays."""
    if isinstance(fit, Forecast):
        return period if fit._y.hasnans else 0
    if isinstance(fit, Estimate):
        return fit._search.orders.s
    return (getattr(fit, "period", 0) or 0) if isinstance(fit, Result) else 0


def forecast_from(
    fit: Any, name: str, y: pd.Series, known: slice, ahead: Array, exog: Data
) -> tuple[Forecast | pd.Series, bool]:
    """The forecasts that follow the known rows of y, and whether they needed the future of any regressors.

    `ahead` says how many of the model's steps away each of the next rows is, up to the target.
    """
    is_made = isinstance(fit, Result) and hasattr(fit, "interval") and hasattr(fit, "median")
    steps = int(ahead[-1])
    try:
        made, told = fit if is_made else fit.forecast(steps), False
    except (AttributeError, TypeError, IndexError):
        raise ValueError(
            f"The function for {name} must return a fitted model that has .forecast, as those of ck.fit_arma "
            f"do, or the whole of its forecast. It returned a {type(fit).__name__}."
        ) from None
    except ValueError as error:
        if isinstance(fit, Result) and not getattr(fit, "_given", ()):
            raise
        if "exog" not in str(error):
            raise ValueError(
                f"{name} could not forecast ({error}). If it cannot continue the dates, fit it to "
                "known.to_numpy()."
            ) from None
        X = _regressors(fit, name, y, known, exog)
        if np.isnan(future := X[known.stop : known.stop + len(ahead)]).any():
            raise ValueError(_NEEDS.format(name)) from None
        _require_no_lags(X, name, y.to_numpy(), len(ahead))
        made, told = fit.forecast(steps, exog=future[np.searchsorted(ahead, np.arange(1, steps + 1))]), True
    mean = made if isinstance(made, pd.Series | pd.DataFrame | np.ndarray) else made.mean
    if isinstance(mean, pd.DataFrame):
        column = choice(y.name, f"To be found in the forecasts of {name}, y's name", list(mean))
        made, mean = made[column] if hasattr(made, "interval") else None, mean[column]
    if np.shape(mean) != (steps,) and not (is_made and len(mean) > steps):
        raise ValueError(f"The model {name} must give one forecast for each step ahead, up to {steps}.")
    return made if isinstance(made, Forecast) else pd.Series(mean), told


def _ends(made: Forecast, known: pd.Series) -> tuple[Array, Array]:
    """What the model was fitted to and what was known: by date, or else in their last rows."""
    theirs, n = made._y, min(len(made._y), len(known))
    if label(theirs.index[-1]) == label(known.index[-1]) and theirs.index.dtype == known.index.dtype:
        theirs, n = theirs.reindex(known.index), len(known)
    a, b = theirs.to_numpy()[-n:], known.to_numpy()[-n:]
    return a[~np.isnan(a)], b[~np.isnan(a)]


def in_units_of(known: pd.Series, made: Any) -> tuple[Any, bool]:
    """A forecast of some multiple of the logs is turned back. The flag says whether it is of such a kind."""
    if not isinstance(made, Forecast) or isinstance(made, Lognormal):
        return made, isinstance(made, Lognormal)
    scale = log_scale(*_ends(made, known))
    return (made.exp(scale), True) if scale else (made, False)


def is_of_another(made: Any, known: pd.Series) -> bool:
    """Whether the model is of another series, such as the growth of y. A few mended outliers do not count."""
    return isinstance(made, Forecast) and np.isclose(*_ends(made, known), 1e-4, 0).mean() < 0.8


def last_step(made: Any, steps: int, point: str, level: float) -> tuple[float, float, float]:
    """The forecast so many steps ahead, and the ends of its interval if it has one."""
    if not isinstance(made, Forecast):
        return made.iloc[steps - 1], np.nan, np.nan
    return getattr(made, point).iloc[steps - 1], *made.interval(level).to_numpy()[steps - 1]


def _regressors(fit: Any, name: str, y: pd.Series, known: slice, exog: Data) -> Array:
    """The fit's regressors on all the dates of y: its own, or else the columns of exog that continue them."""
    own = list(getattr(fit, "_given", ()))
    if own and all(x.axis for x in own):
        X = beside(y, own).to_numpy()[:, 1:]
        if exog is None or not np.isnan(X[known.stop]).any():
            return X
        used = X[known]
    else:  # statsmodels keeps them with the model, beside any constant and trend
        used = (
            np.hstack([x.values for x in own]) if own else getattr(getattr(fit, "model", None), "exog", None)
        )
    if exog is None or used is None:
        raise ValueError(_NEEDS.format(name))
    given, chosen = beside(y, exog).to_numpy()[:, 1:], []
    for x in np.asarray(used, float)[known.start - known.stop :].T:
        same = np.isclose(given[known.stop - len(x) : known.stop].T, x, atol=0) | np.isnan(x)
        if same.all(axis=1).any():
            chosen.append(same.all(axis=1).argmax())
        elif own or np.ptp(np.diff(x)):
            raise ValueError(f"{name} was fitted with a regressor that is not in exog. Add it as a column.")
    return given[:, chosen]


def _require_no_lags(X: Array, name: str, y: Array, steps: int) -> None:
    """The future of y(t−1) is the future of y. So is that of its log or its change, in any units."""
    forms = [y, np.log(y)] if y.min() > 0 else [y]
    for lag in range(1, steps):
        for z in (z for form in forms for z in (form[1:], np.diff(form))):
            x, past = np.nan_to_num(X[1 + lag :].T), z[:-lag]
            units = np.median(x[:, past != 0] / past[past != 0], axis=1, keepdims=True)
            if (np.isclose(x, units * past, atol=0) & (units != 0)).mean(axis=1).max() > 0.9:
                raise ValueError(
                    f"{name} has lag {lag} of y as a regressor, which is not known {steps} periods before. "
                    "Let p, the order of the model, take its place."
                )


def require_origin(forecasts: Any, fit: Any, name: str, known: pd.Series, dates: pd.Index) -> None:
    """Refuse a fit that ends elsewhere, as on the whole sample. `dates` are the origin and the next."""
    fit = forecasts if isinstance(forecasts, Forecast) else fit
    ours = isinstance(fit, Result) and hasattr(fit, "_y")
    theirs = Axis(fit._y.index if ours else forecasts.index)
    timed = theirs.is_time and isinstance(dates, pd.PeriodIndex | pd.DatetimeIndex)
    if ours and label(theirs.labels[-1]) == label(known.index[-1]):
        return
    if ours:  # its rows may have been counted afresh, and then its last value tells
        is_last = np.isclose(fit._y.iloc[-1], known.iloc[-1], 1e-9, 0).any()
        right = _where(theirs.dates[-1], *dates) == 0 if timed else is_last
    elif timed:  # a rule of one's own may copy old values, dates and all
        where = _where(theirs.dates[0], *dates)
        right = where == 1 or (where < 1 and not hasattr(fit, "model"))
    else:
        right = (
            not theirs.dated or theirs.is_time or theirs.dates[0] <= len(known) or theirs.dates[0] == dates[1]
        )
    if not right:
        raise ValueError(
            f"Given the data up to {label(known.index[-1])}, {name} made its forecasts from another date. "
            "Its function must fit the series that it is given, as in lambda known: ck.fit_arma(known, 1, 0)."
        )


def _where(*dates: pd.Period | pd.Timestamp) -> int:
    """0 if the first date stands for the second, 1 if for the third, and less or more beyond them."""
    frequency = next((date.freq for date in dates if isinstance(date, pd.Period)), None)
    plain = [date if isinstance(date, pd.Period) else date.tz_localize(None) for date in dates]
    date, origin, target = (pd.Period(d, frequency).ordinal if frequency else d.timestamp() for d in plain)
    share = (date - origin) / max(target - origin, 1e-9)
    return 1 if 0 < share <= 1.5 else int(np.floor(share) if share < 0 else np.ceil(share))
