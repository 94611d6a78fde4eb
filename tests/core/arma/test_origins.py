"""`evaluate_forecasts` scores each forecast against the date that it is for, whoever made it."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.arima.model import ARIMA

import coursekit as ck
from tests.helpers.calendars import MONTHS, REGULAR, SPELLINGS, N, every

PAIR = ck.VAR([[0.5, 0.3], [0, 0.4]], names=["y", "x"]).simulate(N, 0)
INDEXES = {
    "periods": MONTHS,
    "count": PAIR.index,
    "years": REGULAR["years"],
    "codes": REGULAR["month codes"],
    "padded codes": REGULAR["padded quarter codes"],
    "uneven": pd.Timestamp("2000")
    + pd.to_timedelta(np.random.default_rng(0).integers(9, 90, N).cumsum(), "D"),
    "text": SPELLINGS["%d.%m.%Y"],
    "zoned": REGULAR["zoned weeks"],
    "holidays": pd.bdate_range("2021", periods=N + 3).delete([30, N - 2, N - 1]),
    "names": pd.Index([f"row {i}" for i in range(N)]),
}
each_index = pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)


def scored(y, model, **options):
    return ck.evaluate_forecasts(y, {"m": model}, y.index[-6], 2, **options).forecasts.m


@each_index
def test_a_fit_that_ends_elsewhere_is_refused(index):
    data = PAIR.set_axis(index)
    y, right = data.y, scored(PAIR.y, (1, 0), window=60)
    for model in lambda known: ck.fit_arma(known, 1, 0), lambda known: ck.fit_arma(known.to_numpy(), 1, 0):
        assert_allclose(scored(y, model, window=60), right)
    for model in (
        lambda known: ck.fit_arma(y, 1, 0),
        lambda known: ck.fit_arma(y.to_numpy(), 1, 0),
        lambda known: ck.fit_arma(known.iloc[:-1], 1, 0),
        lambda known: ck.fit_var(data, 1),
        lambda known: ck.decompose(y, 4),
    ):
        with pytest.raises(ValueError, match="must fit the series that it is given"):
            scored(y, model, window=60)


@each_index
def test_regressors_take_their_actual_values(index):
    y, x = (PAIR[name].set_axis(index) for name in PAIR)
    right = [
        ck.fit_arma(PAIR.y[:end], 1, 0, exog=PAIR.x).forecast(2, PAIR.x).mean.iloc[-1]
        for end in range(N - 5, N - 1)
    ]
    assert_allclose(scored(y, lambda known: ck.fit_arma(known, 1, 0, exog=x)), right)

    def on_the_past(known):
        return ck.fit_arma(known, 1, 0, exog=x.loc[known.index])

    with pytest.raises(ValueError, match="with exog="):
        scored(y, on_the_past)
    assert_allclose(scored(y, on_the_past, exog=x), right)
    assert "given to m." in repr(ck.evaluate_forecasts(y, {"m": on_the_past}, index[-2], exog=x)).replace(
        "\n", " "
    )


def test_a_stale_fit_is_refused_and_rules_of_one_s_own_are_not():
    with pytest.raises(ValueError, match="must fit the series that it is given"):
        scored(PAIR.y, lambda known: ck.fit_arma(PAIR.y[: N - 5], 1, 0))
    y = PAIR.y.set_axis(MONTHS)

    def last_year(known):
        return SimpleNamespace(forecast=lambda steps: SimpleNamespace(mean=known[-12:][:steps]))

    assert scored(y, last_year).tolist() == y[-16:-12].tolist()


def test_a_regressor_cannot_bring_in_the_future_of_y():
    for x in ck.lagged(PAIR.y, 1), PAIR.y.diff().shift():
        with pytest.raises(ValueError, match="lag 1 of y"):
            scored(PAIR.y, lambda known, x=x: ck.fit_arma(known, 0, 0, exog=x))
    assert len(scored(PAIR.y, lambda known: ck.fit_arma(known, 0, 0, exog=ck.lagged(PAIR.y, [2])))) == 4


def test_each_model_gets_the_regressors_that_it_was_fitted_with():
    y, X = PAIR.y, pd.DataFrame({"x": PAIR.x, "z": ck.ARMA().simulate(N, 5)})
    right = scored(y, lambda known: ck.fit_arma(known, 1, 0, exog=X))
    assert_allclose(scored(y, lambda known: ck.fit_arma(known, 1, 0, exog=100 * X), exog=X), right, rtol=1e-5)
    wider = X.assign(other=np.cos(np.arange(N)))
    theirs = scored(
        y, lambda known: ARIMA(known, X.loc[known.index, ["z", "x"]], (1, 0, 0)).fit(), exog=wider
    )
    assert_allclose(theirs, right, atol=1e-3)
    with pytest.raises(ValueError, match="not in exog"):
        scored(y, lambda known: ck.fit_arma(known, 1, 0, exog=2 * X.loc[known.index]), exog=X)


def test_regressors_that_no_model_uses_are_refused():
    with pytest.raises(ValueError, match="No model uses exog"):
        scored(PAIR.y, (1, 0), exog=PAIR.x)


def test_fits_from_statsmodels():
    y, x = (PAIR[name].set_axis(pd.date_range("2000", periods=N, freq="ME")) for name in PAIR)
    ours = scored(y, lambda known: ck.fit_arma(known, 1, 0, method="css"))
    for data in lambda known: known, np.asarray, lambda known: known.to_period("M"):
        assert_allclose(scored(y, lambda known, data=data: AutoReg(data(known), 1).fit()), ours, rtol=1e-5)
    theirs = scored(y, lambda known: ARIMA(known, x[known.index], (1, 0, 0)).fit(), exog=x)
    assert_allclose(theirs, scored(y, lambda known: ck.fit_arma(known, 1, 0, exog=x)), atol=1e-3)
    with pytest.raises(ValueError, match="must fit the series that it is given"):
        scored(y, lambda known: AutoReg(y, 1).fit())
    with pytest.raises(ValueError, match="must return a fitted model"):
        scored(y.set_axis(every("MS")), lambda known: AutoReg(known.to_numpy(), 1))
