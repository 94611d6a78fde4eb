"""Regressors, past and future, are matched by name and by date, and one that is nothing is refused."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import coursekit as ck
from tests.helpers.calendars import FIRSTS, MONTHS, REGULAR, SPELLINGS, N, every, moved

X = ck.VAR(0.3 * np.eye(3), names=["price", "promo", "other"]).simulate(N, 0)
Y, X, OTHER = (2 * X.price - 5 * X.promo + ck.ARMA(0.5).simulate(N, 1)).rename("y"), X.iloc[:, :2], X.other
MODELS = {
    "arma": lambda y, X: ck.fit_arma(y, 1, 0, exog=X),
    "var": lambda y, X: ck.fit_var({"y": y, "z": OTHER.to_numpy()[: len(y)]}, 1, exog=X),
    "vecm": lambda y, X: ck.fit_vecm({"y": y, "z": OTHER.to_numpy()[: len(y)]}, 1, 1, exog=X),
}
each_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


@each_model
@pytest.mark.parametrize(
    "index", [MONTHS, pd.RangeIndex(N), REGULAR["years"], SPELLINGS["%m/%d/%Y"], SPELLINGS["whole numbers"]]
)
def test_future_values_in_any_container(model, index):
    y, x = Y.set_axis(index), X.set_axis(index)
    right = model(Y[:120].to_numpy(), X[:120].to_numpy()).forecast(4, X[120:124].to_numpy()).mean
    fit, later = model(y.iloc[:120], x), x.iloc[120:124]
    for future in (
        x,
        x.iloc[110:, ::-1].assign(unused=1.0),
        [x.promo.iloc[100:], x.price.iloc[118:]],
        dict(x.iloc[:, ::-1]),
        later.iloc[:, ::-1].to_dict("list"),
        later.iloc[:, ::-1].reset_index(drop=True),
        later.to_numpy(),
        [row for _, row in later.iterrows()],
    ):
        assert_allclose(fit.forecast(4, future).mean, right)


@each_model
def test_future_values_that_do_not_belong_are_refused(model):
    for index, elsewhere in (MONTHS, MONTHS + 60), (FIRSTS, every("MS", "2030")), (REGULAR["years"],) * 2:
        fit, x = model(Y.set_axis(index)[:120], X.set_axis(index)), X.set_axis(index)
        wrong = [x.rename(columns=str.title), x.iloc[:122], x.iloc[121:], x.drop(index[121]), x.price, x[:4]]
        wrong += [X.set_axis(elsewhere).iloc[-4:], X.set_axis(pd.period_range("2015", periods=N, freq="Q"))]
        for future in wrong:
            with pytest.raises(ValueError, match=r"give exog the values|on different dates"):
                fit.forecast(4, future)


def test_a_few_future_dates_in_text_are_read_as_the_sample_s_are():
    for pattern in "%m/%d/%Y", "%d.%m.%Y":
        y, x = Y.set_axis(SPELLINGS[pattern]), X.set_axis(SPELLINGS[pattern])
        fit = ck.fit_arma(y[:120], 1, 0, exog=x)
        assert fit.forecast(1, x[120:121]).mean.equals(fit.forecast(1, x).mean)
        with pytest.raises(ValueError, match="give exog the values"):
            fit.forecast(3, x[-3:])


@pytest.mark.parametrize(
    "name", ["quarter codes", "padded quarter codes", "quarters after the point", "week codes"]
)
def test_a_few_codes_are_read_as_the_sample_s_are(name):
    y, x = Y.set_axis(REGULAR[name]), X.set_axis(REGULAR[name])
    fit = ck.fit_arma(y.iloc[:118], 1, 0, exog=x)
    for steps in 1, 4:
        assert fit.forecast(steps, x.iloc[118 : 118 + steps]).mean.equals(fit.forecast(steps, x).mean)
    with pytest.raises(ValueError, match="give exog the values"):
        fit.forecast(4, x.iloc[2:6])
    if name == "week codes":
        assert ck.ols(y.iloc[1:50], x).nobs == 49


def test_future_months_may_be_dated_in_another_way():
    fit = ck.fit_arma(Y.set_axis(FIRSTS)[:120], 1, 0, exog=X.set_axis(FIRSTS))
    right = fit.forecast(4, X.set_axis(FIRSTS)).mean
    for index in SPELLINGS.values():
        assert fit.forecast(4, X.set_axis(index).iloc[100:]).mean.equals(right)
    plain = ck.fit_arma(Y[:120].to_numpy(), 1, 0, exog=X[:120].to_numpy())
    assert_allclose(plain.forecast(4, X.set_axis(REGULAR["years"])[120:124]).mean, right)


def test_one_regressor_under_another_name_is_used_with_a_warning():
    fit = ck.fit_arma(Y[:120], 1, 0, exog=X.price)
    with pytest.warns(UserWarning, match="has price, and exog has promo"):
        fit.forecast(2, X.promo)


def test_a_forecast_takes_holidays_from_its_regressors():
    for index in (
        every("B", "2021-01-04").delete([9, 121]),
        moved(every("BME"), 121),
        moved(every("W-FRI"), 120),
    ):
        y, x = Y[: len(index)].set_axis(index), X[: len(index)].set_axis(index)
        assert ck.fit_arma(y[:120], 1, 0, exog=x).forecast(4, x).mean.index.equals(index[120:124])
    with pytest.raises(ValueError, match="give exog"):
        ck.fit_arma(Y.set_axis(every("B"))[:100], 1, 0, exog=X[:100].to_numpy()).forecast(
            4, X.set_axis(every("B"))[110:]
        )


def test_a_date_that_y_and_its_regressors_both_skip_is_bridged():
    y, x = Y.set_axis(MONTHS), X.set_axis(MONTHS)
    skipping = ck.fit_arma(y.drop(MONTHS[50]), 1, 0, exog=x.drop(MONTHS[50]))
    assert_allclose(skipping.params, ck.fit_arma(y.drop(MONTHS[50]), 1, 0, exog=x).params, rtol=1e-5)


def test_shocks_are_matched_to_variables_by_name():
    process = ck.VAR([[0.5, 0.3], [0, 0.1]], names=list(X))
    assert process.filter(X.iloc[:, ::-1]).equals(process.filter(X))


@pytest.mark.parametrize("estimate", [ck.ols, ck.sup_f, *MODELS.values()])
def test_what_rounding_leaves_of_zero_is_refused_and_small_units_are_not(estimate):
    t, big = np.arange(1, N + 1), 1e4 + 100 * X
    for zero in (
        np.sin(np.pi * t),
        X.assign(wave=np.sin(2 * np.pi * 6 * t / 12)),
        np.sin(12 * np.pi * (2005 + t / 12)),
        *((z.price + z.promo) - z.price - z.promo for z in (big, 1e5 * big)),
    ):
        with pytest.raises(ValueError, match="is zero, apart from rounding errors"):
            estimate(Y, zero)
    for scale in 1e-9, 1e-12, 1e-30:
        assert repr(estimate(Y, scale * X))


def test_a_regressor_that_differencing_removes_is_refused():
    t = np.arange(N)
    for x, orders in (np.cos(np.pi * t / 3), {"seasonal": (0, 1, 0, 12)}), (0.1 * t, {"d": 2}):
        with pytest.raises(ValueError, match="Differencing removes the regressor x"):
            ck.fit_arma(Y, 1, 0, exog=x, **orders)


def test_a_constant_of_one_s_own_changes_nothing():
    y, dummies = Y + 10, pd.get_dummies(np.arange(N) % 4)
    usual, own = ck.ols(y, X, cov="hac"), ck.ols(y, X.assign(const=3), constant=False, cov="hac")
    assert_allclose([own.r2, own.bandwidth, *own.se[:2]], [usual.r2, usual.bandwidth, *usual.se[1:]])
    assert ck.ols(y, dummies, constant=False).r2 == pytest.approx(ck.ols(y, dummies.iloc[:, 1:]).r2)
    fit = ck.ols(y, X, constant=False)
    assert fit.r2 == pytest.approx(1 - (fit.resid**2).sum() / (y**2).sum())
    with pytest.raises(ValueError, match="const is constant"):
        ck.ols(y, X.assign(const=1))
