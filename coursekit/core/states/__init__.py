"""Chapter 10, an elective: state-space models.

Read the files in this order. The numbers are the sections of the chapter.

_kalman.py       10.2–10.6    the Kalman filter and smoother, one date at a time
_diffuse.py      10.2, 10.6   a start of which nothing is known
_model.py        10.6–10.7    `StateSpace`, and the states that it finds
_peak.py         10.4         climbing a likelihood
_fit.py          10.4         what the three fits share
_banded.py       10.15        the fast route: the differences are a moving average
_parts.py        10.8, 10.15  level, slope and season, and their forecast
_structural.py   10.4, 10.8   `fit_structural`
_smoothing.py    10.10–10.11  `fit_ets`
_hamilton.py     10.12–10.13  Hamilton's filter, Kim's smoother, and the EM algorithm
_switching.py    10.13–10.14  `fit_switching`
"""
