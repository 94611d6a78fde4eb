"""The rule behind a run of rising dates or numbers. It says which are skipped, and which come next."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

DAY = np.timedelta64(1, "D")
_LONGEST_CLOSURE = 21 * DAY  # markets in China have closed for 20 days at the new year
_MOST_SKIPPED = 10_000_000


class Even:
    """Points that are a whole number of steps apart, give or take a day moved by a holiday."""

    closes = False  # whether there are weekends or nights with no data

    def __init__(self, points: NDArray, step: Any) -> None:
        self.points, self.step = points, step
        ratio = _steps(np.diff(points), step)
        self.apart = np.maximum(np.round(ratio), 1).astype(int)
        self.fits = np.abs(ratio - self.apart) < 0.3

    @property
    def length(self) -> float:
        """The step, in days if it is a time."""
        return float(self.step / DAY if isinstance(self.step, np.timedelta64) else self.step)

    @property
    def plausible(self) -> bool:
        return bool(self.fits.mean() >= 0.9 and np.mean(self.apart == 1) >= 0.5)

    def _later(self, rows: NDArray | int, steps: NDArray) -> NDArray:
        return self.points[rows] + steps * self.step

    def _between(self) -> tuple[NDArray, NDArray]:
        """Every step that has no point, and the row before each."""
        if self.apart.sum() > _MOST_SKIPPED + len(self.apart):
            i = self.apart.argmax()
            raise ValueError(
                f"The dates jump from {self.points[i]} to {self.points[i + 1]}. Correct the one that is "
                "wrong, or use the dates on one side of the gap."
            )
        rows = np.repeat(np.arange(len(self.apart)), self.apart - 1)
        return self._later(rows, 1 + np.arange(len(rows)) - np.searchsorted(rows, rows)), rows

    def skipped(self) -> NDArray:
        return self._between()[0]

    def ahead(self, steps: int) -> NDArray:
        """The last point may itself have been moved, so the few before it have a say."""
        offsets = self.points[-5:] - self.points[-1]
        offsets = np.sort(offsets - np.round(offsets / self.step).astype(int) * self.step)
        return self._later(-1, np.arange(1, steps + 1)) + offsets[len(offsets) // 2]


class Uneven(Even):
    """Points with no rule, such as the dates of events. Each follows the one before, and none is skipped."""

    def skipped(self) -> NDArray:
        return self.points[:0]

    def ahead(self, steps: int) -> NDArray:
        return self._later(-1, np.arange(1, steps + 1))


class Monthly(Even):
    """Dates that are whole months apart, on whichever day of the month suits most of them."""

    def __init__(self, times: NDArray, months: NDArray) -> None:
        super().__init__(months, np.gcd.reduce(np.diff(months)))
        days = times.astype("M8[D]")
        self._clock = (times - days)[-1]
        self._day = np.bincount((days - days.astype("M8[M]")).astype(int)).argmax()
        self._weekday = np.arange(7) == np.bincount(_weekday(days)).argmax()
        misses = np.abs(self._choices(months) - days) / DAY
        self._choice = (misses == 0).sum(axis=1).argmax()
        self.fits = misses[self._choice] <= 6

    def _choices(self, months: NDArray) -> NDArray:
        first, last = months.astype("M8[M]").astype("M8[D]"), (months + 1).astype("M8[M]") - DAY
        same = np.minimum(first + self._day * DAY, last)
        rolls = [(last, "backward"), (first, "forward"), (first + self._day // 7 * 7 * DAY, "forward")]
        working = [
            np.busday_offset(day, 0, roll, week)  # type: ignore[call-overload]
            for week in ("1111100", self._weekday)
            for day, roll in rolls
        ]
        return np.array([last, same, *working])

    @property
    def length(self) -> float:
        return float(self.step * 365.25 / 12)

    @property
    def plausible(self) -> bool:
        return bool(max(self.fits.mean(), np.mean(self.apart == 1)) >= 0.9)

    def _later(self, rows: NDArray | int, steps: NDArray) -> NDArray:
        return self._choices(super()._later(rows, steps))[self._choice] + self._clock

    def ahead(self, steps: int) -> NDArray:
        return self._later(-1, np.arange(1, steps + 1))


class Working(Even):
    """Days or hours with regular closures, as on a market. Weekends, nights and holidays are not skipped."""

    def __init__(self, times: NDArray, step: np.timedelta64) -> None:
        super().__init__(times, step)
        self._origin = times[0].astype("M8[D]") + (times[0] - times[0].astype("M8[D]")) % step
        days, within = self._slots(times)
        days = days[np.append(True, days[1:] != days[:-1])]
        every = days[0] + np.arange((days[-1] - days[0]) // DAY + 1)
        seen, due = (np.bincount(_weekday(d), minlength=7) for d in (days, every))
        self.week = (4 * seen > seen.max()) | (due < 2)
        self.week[5:] &= seen[5:].any() or due[5:].sum() < 2
        self.week[5:] &= (due[5:] < 10) | (seen[5:] > 0.75 * seen[:5].mean())  # quotes on some weekends only
        seen = np.bincount(within, minlength=DAY // step)
        self.hours = (4 * seen > seen.max()) | (times[-1] - times[0] < 2 * DAY)
        self.closes = not (self.week.all() and self.hours.all())
        if self.closes:
            between, rows = self._between()
            closures = np.bincount(rows[~self._is_open(between)], minlength=len(self.apart))
            self._prompt = np.mean(closures == self.apart - 1)  # the share of rows with no holiday after them
            wait = np.diff(times)
            closed = ((closures > 0) | (wait > DAY)) & (wait <= _LONGEST_CLOSURE)
            self.fits |= closed
            self.apart[closed] = 1

    @property
    def plausible(self) -> bool:
        return super().plausible and (not self.closes or self._prompt >= 0.5)

    def _slots(self, times: NDArray) -> tuple[NDArray, NDArray]:
        """The day of each time, and its step within the day."""
        steps = np.round(_steps(times - self._origin, self.step)).astype(np.int64)
        days = steps // (DAY // self.step)
        return self._origin.astype("M8[D]") + days.view("m8[D]"), steps - days * (DAY // self.step)

    def _is_open(self, times: NDArray) -> NDArray:
        days, within = self._slots(times)
        return self.week[_weekday(days)] & self.hours[within]

    def count(self, times: NDArray) -> NDArray:
        """How many working steps lie before each time, holidays included."""
        days, within = self._slots(times)
        before = np.busday_count(days[0], days, self.week)
        return before * self.hours.sum() + self.hours.cumsum()[within]

    def holidays(self) -> NDArray:
        between = Even(self.points, self.step).skipped()
        return between[self._is_open(between)]

    def skipped(self) -> NDArray:
        between = super().skipped()
        return between[self._is_open(between)]

    def ahead(self, steps: int) -> NDArray:
        weeks = 1 + steps // (self.week.sum() * self.hours.sum())
        times = super().ahead(7 * weeks * len(self.hours))
        return times[self._is_open(times)][:steps]


def _steps(distances: NDArray, step: Any) -> NDArray:
    """distances / step. NumPy is slow to divide times."""
    if distances.dtype.kind != "m":
        return distances / step
    return distances.view(np.int64) / step.astype(distances.dtype).view(np.int64)


def _weekday(days: NDArray) -> NDArray:
    return (days.astype(int) + 3) % 7


def _usual(points: NDArray) -> Any:
    waits = np.diff(points)
    return np.sort(waits.view(np.int64)).view(waits.dtype)[(len(waits) - 1) // 2]  # as integers, for speed


def of_numbers(points: NDArray, strict: bool = False, years: bool = False) -> Even:
    """With `strict`, the numbers count periods, however many are skipped. So do consecutive `years`."""
    if points.dtype.kind == "i":
        rule = Even(points, np.gcd.reduce(np.diff(points)))
        if strict or (years and rule.plausible) or rule.apart.sum() < 3 * len(points):
            return rule
    rule = Even(points, _usual(points))
    if points.dtype.kind == "i" or not rule.plausible:  # sparse whole numbers are a code that is not known
        return Uneven(points, rule.step)
    return Even(points, (points[-1] - points[0]) / rule.apart.sum())


def are_trading_days(times: NDArray) -> bool:
    """A quick test for the commonest long series, in which `of_times` would find nothing skipped."""
    days = times.astype("M8[D]").view(np.int64)
    waits = np.diff(days)
    daily = len(days) > 20 and waits.min() == 1 and 2 * np.count_nonzero(waits == 1) > len(days)
    return bool(daily and waits.max() * DAY <= _LONGEST_CLOSURE and _weekday(days).max() < 5)


def of_times(times: NDArray) -> Even:
    waits, step = np.diff(times), _usual(times)
    rules: list[Even] = []
    if step >= 25 * DAY:
        for shift in 0, 15:  # a shop's March may end on the second of April
            months = (times - shift * DAY).astype("M8[M]").astype(int)
            rules += [Monthly(times, months)] if np.diff(months).all() else []
        rules.sort(key=lambda rule: (-np.mean(rule.apart == 1), -rule.fits.mean()))
    shortest = waits.min()
    if shortest >= 7 * DAY and not (waits % shortest).any():  # four-weekly data are not monthly
        days = times.astype("M8[D]")
        if not any(len(set(d - d.astype("M8[M]"))) == 1 for d in (days, days + DAY)):
            return Even(times, shortest)
    for unit in DAY, np.timedelta64(1, "h"), np.timedelta64(1, "m"):  # a logger may be a little early or late
        step = unit if abs(step / unit - 1) < 0.02 else step
    working = not DAY % step and step >= np.timedelta64(1, "s")
    uneven_days = DAY < step < 5 * DAY and not (waits % DAY).any() and waits.max() > step
    if uneven_days and len(set(_weekday(times.astype("M8[D]")))) < 7:
        rules.append(Working(times, DAY))  # Mondays, Wednesdays and Fridays
    else:
        rules.append(Working(times, step) if working else Even(times, step))
    return next((rule for rule in rules if rule.plausible), None) or Uneven(times, step)
