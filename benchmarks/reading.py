"""read_series against pandas.read_csv, in several layouts and up to the largest file that it takes."""

import io
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

import coursekit as ck

from .timing import aim, in_turns, megabytes, table

EUROPEAN = {"sep": ";", "decimal": ","}
# The layout, its rows, series and frequency, and what to_csv and read_csv must be told.
FILES: list[tuple[str, int, int, str, dict[str, Any], dict[str, Any]]] = [
    ("Hourly", 50_000, 1, "h", {}, {}),
    ("Hourly", 50_000, 5, "h", {}, {}),
    ("Business days", 50_000, 1, "B", {}, {}),
    ("Daily, with a title and 1% NA", 50_000, 5, "D", {"na_rep": "NA"}, {"skiprows": 1}),
    ("US dates", 50_000, 1, "D", {"date_format": "%m/%d/%Y"}, {}),
    ("European", 50_000, 5, "D", EUROPEAN | {"date_format": "%d.%m.%Y"}, EUROPEAN | {"dayfirst": True}),
    ("Hourly", 1_000, 5, "h", {}, {}),
    ("Hourly", 700_000, 5, "h", {}, {}),
]


def measure() -> str:
    found = []
    with TemporaryDirectory() as folder, redirect_stdout(io.StringIO()):
        path = Path(folder) / "data.csv"
        for layout, rows, series, freq, writing, reading in FILES:
            rng = np.random.default_rng(0)
            values = 100 + rng.standard_normal((rows, series)).cumsum(axis=0)
            if "na_rep" in writing:
                values[rng.random(values.shape) < 0.01] = np.nan
            dates = pd.date_range(end="2020", periods=rows, freq=freq, name="date")
            text = pd.DataFrame(values, dates, list("abcde")[:series]).to_csv(float_format="%.4f", **writing)
            path.write_text("Prices\n" * reading.get("skiprows", 0) + text, newline="")
            ours = partial(ck.read_series, path)
            peer = partial(pd.read_csv, path, index_col=0, parse_dates=True, **reading)
            pd.testing.assert_frame_equal(ours(), peer(), check_index_type=False, rtol=1e-12, atol=0)
            slow, fast = in_turns([(ours, peer)] * (9 if rows <= 50_000 else 1))
            met = aim("10", slow <= 10 * fast) if rows == 50_000 else ""
            size, memory = path.stat().st_size / 1e6, map(megabytes, (ours, peer))
            found.append([layout, f"{rows:,}", str(series), size, slow / 1000, slow / fast, met, *memory])
    heads = ["Layout", "Rows", "Series", "File, MB", "Seconds", "Times slower", "Aim", "MB", "pandas' MB"]
    return table(heads, found)
