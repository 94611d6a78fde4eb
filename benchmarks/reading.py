"""read_series against pandas.read_csv, up to the largest file that it takes."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import coursekit as ck

from .timing import figure, in_turns, megabytes, table


def measure() -> str:
    found = []
    with TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        ours, peer = partial(ck.read_series, path), partial(pd.read_csv, path, index_col=0, parse_dates=True)
        for rows, rounds in (1_000, 5), (10_000, 3), (700_000, 1):
            values = 100 + np.random.default_rng(0).standard_normal((rows, 5)).cumsum(axis=0)
            frame = pd.DataFrame(values, pd.date_range("1940", periods=rows, freq="h"), list("abcde"))
            frame.to_csv(path, float_format="%.4f")
            slow, fast = in_turns([(ours, peer)] * rounds)
            if rounds > 1:
                np.testing.assert_allclose(ours(), peer())
            memory = [figure(megabytes(job)) if rounds > 1 else "not traced" for job in (ours, peer)]
            found.append([f"{rows:,}", path.stat().st_size / 1e6, slow / 1000, slow / fast, *memory])
    return table(["Rows", "File, MB", "Seconds", "Times slower", "MB", "pandas' MB"], found)
