"""Dates as users have them: every kind of calendar, and every way to write a month."""

import numpy as np
import pandas as pd

N = 126


def bare(dates):
    """With no freq, as they come from a file."""
    return pd.DatetimeIndex(list(dates))


def every(frequency, start="2015-01-05", zone=None):
    return bare(pd.date_range(start, periods=N, freq=frequency, tz=zone))


def moved(dates, *rows, days=-1):
    return dates + pd.to_timedelta(days * np.isin(np.arange(len(dates)), rows), "D")


def sessions(step, opens, closes):
    times = pd.date_range("2021-03-01", periods=3000, freq=step)
    return bare(times[(times.day_of_week < 5) & (times.hour >= opens) & (times.hour < closes)][:N])


MONTHS = pd.period_range("2005-03", periods=N, freq="M")
QUARTERS = pd.period_range("1989Q3", periods=N, freq="Q")
FIRSTS = MONTHS.to_timestamp()
RETAIL = pd.Timestamp("2010-01-02") + pd.to_timedelta(np.cumsum(np.resize([28, 28, 35], N)), "D")

REGULAR = {
    "seconds": every("s"),
    "quarter hours": every("15min"),
    "hours": every("h"),
    "five hours": every("5h"),
    "hours as the clocks go forward": every("h", "2021-03-23", "Europe/Berlin"),
    "hours as the clocks go back": every("h", "2021-10-26 03:00", "Europe/Berlin"),
    "six hours by the clock": every("6h", "2021-02-25").tz_localize("Europe/Berlin"),
    "hourly periods": pd.period_range("2021-01-01", periods=N, freq="h"),
    "days": every("D"),
    "days at noon": every("D", "2015-01-05 12:00"),
    "days into winter": every("D", "2021-06-30", "Europe/Berlin"),
    "days into summer": every("D", "2020-11-11", "America/New_York"),
    "daily periods": pd.period_range("2021-01-01", periods=N, freq="D"),
    "three days": every("3D"),
    "weeks": every("W-FRI"),
    "zoned weeks": every("W-MON", zone="America/New_York"),
    "weeks moved by holidays": moved(every("W-FRI"), 10, 70, N - 7),
    "weekly periods": pd.period_range("2021-01-01", periods=N, freq="W"),
    "fortnights": every("2W"),
    "half months": every("SMS"),
    "four weeks": every("4W"),
    "thirteen weeks": every("13W"),
    "first days": every("MS"),
    "last days": every("ME"),
    "zoned months": every("MS", zone="Australia/Sydney"),
    "fifteenths": every("MS") + pd.Timedelta(days=14),
    "first working days": moved(every("BMS"), 11, 23, days=1),
    "last working days": moved(every("BME"), 38, N - 7),
    "last Fridays": every(pd.offsets.LastWeekOfMonth(weekday=4)),
    "third Fridays": every("WOM-3FRI"),
    "fiscal quarter ends": every("QE-JAN"),
    "years to March": every("YE-MAR", "1890"),
    "months": MONTHS,
    "every third month": pd.period_range("1990-03", periods=3 * N, freq="M")[::3],
    "fiscal quarters": pd.period_range("1990Q2", periods=N, freq="Q-MAR"),
    "every fifth year": pd.period_range("1500", periods=5 * N, freq="Y")[::5],
    "years": pd.Index(np.arange(1890, 1890 + N)),
    "a count in tens": pd.Index(10 * np.arange(N)),
    "tenths": pd.Index(np.arange(N) / 10),
    "durations": pd.to_timedelta(np.arange(N), "min"),
    "quarter codes": pd.Index(10 * QUARTERS.year + QUARTERS.quarter),
    "padded quarter codes": pd.Index(100 * QUARTERS.year + QUARTERS.quarter),
    "quarters after the point": pd.Index((10 * QUARTERS.year + QUARTERS.quarter) / 10),
    "term codes": pd.Index([10 * (1950 + i // 3) + 1 + i % 3 for i in range(N)]),
    "padded half-year codes": pd.Index([100 * (1950 + i // 2) + 1 + i % 2 for i in range(N)]),
    "half-year codes": pd.Index([10 * (1950 + i // 2) + 1 + i % 2 for i in range(N)]),
    "month codes": pd.Index(100 * MONTHS.year + MONTHS.month),
    "months after the point": pd.Index((100 * MONTHS.year + MONTHS.month) / 100),
    "fractions of a year": pd.Index(MONTHS.year + (MONTHS.month - 1) / 12),
    "week codes": pd.Index(every("W-MON").strftime("%G%V").astype(int)),
    "day codes": pd.Index(every("D").strftime("%Y%m%d").astype(int)),
}
WITH_CLOSURES = {
    "working days": every("B"),
    "zoned working days": every("B", zone="Europe/London"),
    "Sundays to Thursdays": every(pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu")),
    "six days a week": every(pd.offsets.CustomBusinessDay(weekmask="Mon Tue Wed Thu Fri Sat")),
    "three days a week": every(pd.offsets.CustomBusinessDay(weekmask="Mon Wed Fri")),
    "trading hours": sessions("h", 9, 16),
    "working day codes": pd.Index(every("B").strftime("%Y%m%d").astype(int)),
}
SPELLINGS = {
    "periods": MONTHS,
    "first days": bare(FIRSTS),
    "last days": every("ME", "2005-03"),
    "zoned": FIRSTS.tz_localize("Asia/Tokyo"),
    "date objects": pd.Index(FIRSTS.date),
    "categories": pd.CategoricalIndex(FIRSTS.strftime("%b %Y")),
    "whole numbers": REGULAR["month codes"],
    "decimals": REGULAR["months after the point"],
    "fractions": REGULAR["fractions of a year"].round(3),
    "with offsets": FIRSTS.tz_localize("Europe/Berlin").astype(str),
    "German": pd.Index(FIRSTS.strftime("%B %Y")).str.replace("March", "März").str.replace("May", "Mai"),
    **{
        pattern: FIRSTS.strftime(pattern)
        for pattern in ["%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%m/%d/%y", "%b %Y", "%b-%y", "%YM%m", "%Y%m"]
    },
}
