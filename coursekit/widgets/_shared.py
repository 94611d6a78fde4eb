"""Controls, shocks and number formats that many widgets share."""

from functools import lru_cache

import numpy as np

from ..charts._panels import Mark, band, line
from ..core.arma._process import equation, term
from ..core.basics._experiments import density
from ..core.plumbing._inputs import Array, whole
from ._controls import Button, Slider


class _Draws:
    """Rows of standard normal draws, each made when it is first asked for."""

    def __init__(self, seed: int, room: int, samples: tuple[int, ...]) -> None:
        self.rng, self.rows, self.made = np.random.default_rng(seed), np.empty((room, *samples)), 0

    def first(self, T: int) -> Array:
        self.rng.standard_normal(out=self.rows[self.made : T])
        self.made, rows = max(self.made, T), self.rows[:T]
        rows.flags.writeable = False
        return rows


_kept = lru_cache(maxsize=6)(_Draws)


def shocks(seed: int, T: int, *samples: int) -> Array:
    """T periods of standard normal shocks. They are kept, and a larger T extends the same ones."""
    return _kept(seed, 1024 * (T // 1024 + 1), samples).first(T)


def coefficient(value: float, low: float, high: float, label: str) -> Slider:
    return Slider(value, low, high, 0.01, label=label)


def sample_size(T: int, high: int, low: int = 20) -> Slider:
    """The slider for T. It reaches further if the widget starts further."""
    T = whole(T, "T", low, 10 * high)
    return Slider(T, low, max(high, T), 10 if T % 10 == 0 else 1, label="T")


def new_shocks(seed: int) -> Button:
    return Button(seed, label="New shocks")


def fixed(value: float, digits: int = 2) -> str:
    """A number with a proper minus sign, and none on zero."""
    return f"{value:z.{digits}f}".replace("-", "−")


def ar1_text(phi: float, name: str = "y") -> str:
    return equation([term(phi, "y", 1), term(1, "ε")]).replace("y", name)


def formula(left: str, *terms: tuple[float, str]) -> str:
    """An equation from pairs of a coefficient and a symbol. Terms with a zero are left out."""
    right = "".join(
        f"{term(b)[:-2] if symbol and abs(b) == 1 else term(b)} {symbol}".rstrip() for b, symbol in terms if b
    )
    return equation([right]).replace("yₜ", left, 1)


def until_large(T: int, root: complex) -> int:
    """T, or fewer periods if an explosive path would by then have grown ten thousand times."""
    return T if abs(root) <= 1.001 else min(T, int(np.log(1e4) / np.log(abs(root))))


def cut_note(shown: int, T: int) -> str:
    return f"It explodes, and is cut at t = {shown}." if shown < T else ""


def density_marks(draws: Array, label: str, color: str = "blue") -> list[Mark]:
    x, height = density(draws)
    return [band(x, 0, height, color=color), line(x, height, label=label, color=color)]


def normal_curve(sd: float, label: str, color: str = "orange", style: str = "solid") -> Mark:
    z = np.linspace(-3.6, 3.6, 121)
    return line(
        sd * z, np.exp(-(z**2) / 2) / (sd * np.sqrt(2 * np.pi)), label=label, color=color, style=style
    )


def shares(draws: Array, edges: Array) -> tuple[Array, Array]:
    """A histogram: the middle of each bin, and the percentage of the draws in it."""
    return (edges[1:] + edges[:-1]) / 2, 100 * np.histogram(draws, edges)[0] / len(draws)
