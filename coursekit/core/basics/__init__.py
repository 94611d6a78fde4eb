"""Chapter 1: describing a series, and honest standard errors.

Read the files in this order. The numbers are the sections of the chapter.

_growth.py       1.2              logs, differences and growth rates
_lags.py         1.3              the lag operator, and polynomials in it
_decompose.py    1.4–1.5          trend, season and irregular, and a forecast from them
_stl.py          1.4              a season that may change, and its strength
_correlation.py  1.10             autocorrelations, and the Ljung-Box test
_hac.py          1.11–1.12, 1.15  the long-run variance, and its kernels
_fixed_b.py      1.13             critical values that allow for its error
_wald.py         1.14             the joint test of several coefficients
_regression.py   1.14             least squares with HAC errors, and chapter 2's test of residuals
_experiments.py  1.9, 1.11–1.13   the mean of many samples at once, for the widgets
"""
