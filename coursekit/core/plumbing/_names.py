"""Variables and shocks are picked by name."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

ByName = Mapping[str, Any] | None


def mapping(value: Any, name: str, example: str) -> dict[Any, Any]:
    if value is not None and not isinstance(value, Mapping):
        raise ValueError(f"{name} must be a dict of names, as in {example}, but it is {value!r:.60}.")
    return dict(value or {})


def _name(wanted: Any) -> Any:
    if isinstance(wanted, pd.Series | pd.DataFrame):
        raise ValueError('Give the name of the variable in quotes, as in "gdp", and not its data.')
    return wanted


def listed(wanted: Any) -> list[Any]:
    """One name or several, as a list."""
    return list(_name(wanted)) if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]


def place(names: Sequence[str], wanted: Any, kind: str = "variable") -> int:
    if isinstance(_name(wanted), str | Integral) and str(wanted) in names:
        return names.index(str(wanted))
    if isinstance(wanted, Integral) and 0 <= int(wanted) < len(names):
        return int(wanted)
    raise ValueError(
        f"There is no {kind} called {wanted!r:.60}. The {kind}s are {', '.join(map(repr, names))}."
    )


def places(names: Sequence[str], wanted: Any, kind: str = "variable") -> list[int]:
    found = [place(names, name, kind) for name in listed(wanted)]
    distinct([names[i] for i in found], kind)
    return found


def flagged(names: Sequence[str], wanted: Any) -> list[bool]:
    """For each variable, whether it is meant by True (all), False (none), a name or a list of names."""
    if isinstance(wanted, bool | np.bool_):
        return [bool(wanted)] * len(names)
    return [i in places(names, wanted) for i in range(len(names))]


def distinct(names: Sequence[Any], kind: str = "variable") -> list[str]:
    written = [str(name) for name in names]
    if twice := [name for name in written if written.count(name) > 1]:
        raise ValueError(
            f"The name {twice[0]!r} comes twice. Give each {kind} its own, as with .rename(), and use it "
            "once."
        )
    return written


def joined(names: Iterable[str]) -> str:
    """a, b and c."""
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last
