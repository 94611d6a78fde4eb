"""Hyndman and Khandakar's (2008) search among the orders of an ARIMA model, once d and D are known."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ..basics._lags import inverse_roots
from ..basics._regression import penalties
from ..plumbing._progress import progress
from ._estimate import Estimate, corrected
from ._hill import Peak
from ._likelihood import Orders
from ._search import Search

_MOST = 94  # models in one walk
_CLOSE = 6  # points of the criterion
_PAIRS = (-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)


class Model(NamedTuple):
    p: int
    q: int
    P: int
    Q: int
    constant: bool

    def neighbours(self) -> Iterator["Model"]:
        """P and Q one step away, then p and q, and last the same with or without its constant."""
        yield from (self._replace(P=self.P + i, Q=self.Q + j) for i, j in _PAIRS)
        yield from (self._replace(p=self.p + i, q=self.q + j) for i, j in _PAIRS)
        yield self._replace(constant=not self.constant)


class Trial(NamedTuple):
    peak: Peak
    scores: dict[str, float]
    fault: str  # why it is ruled out, if it is


def near_the_circle(orders: Orders, peak: Peak) -> str:
    """A root within 1% of the unit circle makes a forecast fragile. For a season, that is 1% a month."""
    phi, theta, Phi, Theta = orders.split(peak.coefficients)
    for kind, a, s in ("AR", -phi, 1), ("MA", theta, 1), ("AR", -Phi, orders.s), ("MA", Theta, orders.s):
        if len(a) and abs(inverse_roots(np.append(1, a))[0]) * 1.01 ** min(s, 12) > 1:
            return f"{kind} root near the unit circle"
    return ""


class Contest:
    """`blanks` has the fit with no lags, with and without a constant. The models share its likelihood."""

    def __init__(self, blanks: Mapping[bool, Estimate], s: int, largest: Model, criterion: str) -> None:
        self.blanks, self.s, self.largest, self.criterion = blanks, s, largest, criterion
        self.trials: dict[Model, Trial] = {}

    def orders(self, model: Model) -> Orders:
        return Orders(*model[:4], self.s)

    def is_allowed(self, model: Model) -> bool:
        if model.constant not in self.blanks or not all(0 <= model[i] <= self.largest[i] for i in range(4)):
            return False
        blank = self.blanks[model.constant]
        return blank.nobs >= self.s * max(model.P, model.Q) + sum(model[:4]) + len(blank.params) + 3

    def score(self, model: Model) -> float:
        trial = self.trials[model]
        return np.inf if trial.fault else trial.scores[self.criterion]

    @property
    def best(self) -> Model:
        return min(self.trials, key=self.score)

    def record(self, model: Model, peak: Peak) -> None:
        blank = self.blanks[model.constant]
        n, k = blank.nobs, sum(model[:4]) + len(blank.params) + 1
        deviance = -2 * (peak.loglik - n * np.log(blank._scale))
        scores = {name: deviance + k * cost for name, cost in penalties(n).items()}
        scores["aicc"] = corrected(scores["aic"], k, n)
        fault = near_the_circle(self.orders(model), peak) or ("" if peak.converged else "did not converge")
        self.trials[model] = Trial(peak, scores, fault)

    def search(self, model: Model) -> Search:
        return Search(self.blanks[model.constant]._search.likelihood, self.orders(model))

    def enter(self, model: Model) -> None:
        """One climb. A large mixed model often has two peaks, so if it comes close it gets another."""
        search = self.search(model)
        climb = partial(search.ascend, tolerance=1e-6)
        self.record(model, climb(search.regression_start()) if any(model[:4]) else search.maximise())
        first = self.trials[model]
        if model.p * model.q > 1 and 0 < self.score(model) - self.score(self.best) < _CLOSE:
            self.record(model, climb(np.zeros(sum(model[:4]))))
            if self.score(model) > first.scores[self.criterion]:
                self.trials[model] = first

    def stepwise(self) -> Iterator[Model]:
        """Five starts. Then the first untried neighbour of the best so far, until it has none."""
        constant = True in self.blanks
        starts = [(2, 2, 1, 1), (0, 0, 0, 0), (1, 0, 1, 0), (0, 1, 0, 1)]
        capped = [Model._make([*map(min, start, self.largest), constant]) for start in starts]
        yield from self.untried(iter([*capped, Model(0, 0, 0, 0, False)]))
        while len(self.trials) < _MOST and (model := next(self.untried(self.best.neighbours()), None)):
            yield model

    def every(self) -> Iterator[Model]:
        """All that have at most five AR and MA coefficients."""
        orders = product(*(range(n + 1) for n in self.largest[:4]), (True, False))
        return self.untried(Model._make(each) for each in orders if sum(each[:4]) <= 5)

    def untried(self, models: Iterator[Model]) -> Iterator[Model]:
        return (model for model in models if model not in self.trials and self.is_allowed(model))

    def run(self, route: Callable[[], Iterator[Model]]) -> None:
        """The best gets the whole search of `fit_arma`. If it then loses, the route goes on."""
        searched: set[Model] = set()
        for model in progress(self._with_checks(route, searched), "Models tried"):
            if model in self.trials:
                searched.add(model)
                self.record(model, self.search(model).maximise())
            else:
                self.enter(model)

    def _with_checks(self, route: Callable[[], Iterator[Model]], searched: set[Model]) -> Iterator[Model]:
        while not searched or self.best not in searched:
            yield from route()
            yield self.best
