"""Processes with known answers."""

import numpy as np
from hypothesis import strategies as st

import coursekit as ck

PHI = [[[0.5, 0.1, 0], [0.2, 0.4, -0.2], [0.1, 0.3, 0.5]], [[0.1, 0, 0], [0, -0.2, 0.1], [0, 0, 0.1]]]
PROCESS = ck.VAR(PHI, c=[1, 0, -1], sigma=[[1, 0.3, 0.2], [0.3, 2, -0.4], [0.2, -0.4, 1.5]])
CHAIN = ck.VAR([[0.5, 0, 0], [0.6, 0.3, 0], [0, 0.6, 0.3]])


@st.composite
def stable(draw):
    """A VAR whose largest eigenvalue has modulus 0.8."""
    n, p, rng = (
        draw(st.integers(2, 4)),
        draw(st.integers(1, 3)),
        np.random.default_rng(draw(st.integers(0, 9999))),
    )
    phi, B = rng.normal(size=(p, n, n)), rng.normal(size=(n, 2 * n))
    shrink = 0.8 / abs(ck.VAR(phi).eigenvalues[0])
    return ck.VAR(phi * shrink ** np.arange(1, p + 1)[:, None, None], sigma=B @ B.T)
