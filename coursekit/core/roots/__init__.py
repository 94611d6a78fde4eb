"""Chapter 3: trends and unit roots.

Read the files in this order. The numbers are the sections of the chapter.

_trends.py         3.3–3.5         detrending, Hodrick-Prescott and Beveridge-Nelson
_terms.py          3.6–3.8         a constant and a trend
_experiments.py    3.6–3.8         regressions in many samples at once
_null.py           3.9             from simulated quantiles to a p-value
_tables.py         3.9             those quantiles: numbers to look up, not to read
_dickey_fuller.py  3.9–3.10, 3.12  the ADF and DF-GLS tests
_long_run.py       3.12–3.13       the Phillips-Perron and KPSS tests
_differences.py    3.14            rules for how often to difference
_auto.py           3.14            `auto_arima`, which applies them and then chooses the orders
_bootstrap.py      3.15            an interval for persistence
"""
