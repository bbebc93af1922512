"""The paper's access model: one query reads one snapshot-adjacency bit."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from constructions.temporal import Indices


class BitOracle(Protocol):
    """A temporal graph that is seen only through its bits, stored or computed on demand."""

    @property
    def n(self) -> int: ...

    @property
    def m(self) -> int: ...

    def bits(self, t: Indices, u: Indices, v: Indices) -> NDArray[np.bool_]:
        """Whether {u[i], v[i]} is an edge of snapshot t[i]. The ends come in any order; u = v is no edge."""
        ...
