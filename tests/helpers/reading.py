"""What the tests of the reader share."""

import numpy as np
import pandas as pd
from numpy.testing import assert_array_equal


def holds(frame, dates, columns):
    assert " ".join(frame.index.astype(str)) == dates and list(frame) == list(columns)
    assert isinstance(frame.index, pd.PeriodIndex if len(dates.split()[0]) < 10 else pd.DatetimeIndex)
    assert_array_equal(frame.to_numpy(), np.array(list(columns.values()), float).T, strict=True)
