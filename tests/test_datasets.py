import pandas as pd
import pytest

import coursekit as ck
from coursekit._files import shipped
from coursekit.core.plumbing._dates import span


@pytest.mark.parametrize("card", ck.datasets.catalog(), ids=lambda card: card.name)
def test_the_card_describes_the_data(card):
    data = ck.datasets.load(card.name)
    assert list(data) == list(card.columns)
    assert card.span.removeprefix("day ") == span(data.index)
    if card.frequency == "daily":
        assert data.index.is_monotonic_increasing and data.index.is_unique and data.notna().all(axis=None)
    else:
        assert data.index.equals(pd.period_range(data.index[0], data.index[-1]))
    assert all(vars(card).values()) and card.source in " ".join(repr(card).split())
    assert card.name in repr(ck.datasets.catalog())
    assert len(ck.plot(data).axes) == data.shape[1]


def test_every_file_has_a_card_and_the_folder_is_small():
    files = list(shipped("datasets").glob("*.csv"))
    assert {path.stem for path in files} == {card.name for card in ck.datasets.catalog()}
    assert sum(path.stat().st_size for path in files) < 3e6
