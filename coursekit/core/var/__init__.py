"""Chapter 5: vector autoregressions.

Read the files in this order. The numbers are the sections of the chapter.

_sample.py       5.1             several series on the same dates, and their lags
_correlation.py  5.1, 5.4        cross-correlations, and the portmanteau test
_algebra.py      5.2             the recursions and the companion form
_process.py      5.2             the process and its theory
_equations.py    5.3             least squares for a system
_fit.py          5.3, 5.6–5.7    `fit_var`, and Granger's test
_orders.py       5.4             choosing the lags
_forecast.py     5.5             a forecast of several series
_schemes.py      5.8–5.9         the identification problem, and the recursive answer
_responses.py    5.9–5.10, 5.13  responses, variance shares and histories, as tables
_structure.py    5.9             from a scheme to its shocks
_tracer.py       5.9–5.10        and from those to responses and shares
_likelihood.py   5.11            maximum likelihood for the A-B model
_ab.py           5.11            that model, as a scheme
_zeros.py        5.12            zero restrictions, on impact and in the long run
_signs.py        5.14            sign restrictions
_bands.py        5.15            bands by the delta method, Monte Carlo and the bootstrap
_system.py       5.5, 5.9–5.15   the methods of a fit, which call on all of these
_relevance.py    5.16            the strength of an instrument, for the elective on them
_projections.py  5.16            local projections
_experiments.py  5.6, 5.9, 5.16  many samples and orderings at once, for the widgets

In `_process.py`, leave `irf` and `fevd` until section 5.9. Leave `rank` and β, anywhere, until chapter 6.
"""
