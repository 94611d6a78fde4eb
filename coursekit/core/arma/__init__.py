"""Chapter 2: ARMA models.

Read the files in this order. The numbers are the sections of the chapter.

_process.py      2.2–2.7          the process, with its roots, moments and responses
_covariance.py   2.3–2.5          its autocovariances, and the factor of their matrix
_likelihood.py   2.10–2.11        the likelihood, exact or conditional
_score.py        2.11             its derivatives
_newton.py       2.11             Newton's method and its relatives
_hill.py         2.11             one climb to the nearest peak, and the curvature there
_search.py       2.11             where to start, so as to find the highest peak
_sparse.py       2.11, 2.13       the same search, when only some lags are kept
_estimate.py     2.11             estimates and standard errors from that peak
_fit.py          2.10, 2.17–2.20  `fit_arma`, with differences, seasons and forecasts
_prediction.py   2.17–2.18        the forecast from a finite past, and its variance
_orders.py       2.12             choosing p and q
_stepwise.py     2.12, 2.20       a walk among the orders, seasonal ones too
_subsets.py      2.13             choosing single lags
_armax.py        2.15–2.16        distributed lags, and dynamic multipliers
_evaluation.py   2.21             judging forecasts against simple benchmarks
_origins.py      2.21             what any fitted model forecasts from one origin
_rivals.py       2.21             the Diebold-Mariano and Clark-West tests
_experiments.py  2.9, 2.11–2.12   OLS bias, likelihood surfaces and quick fits, for the widgets
"""
