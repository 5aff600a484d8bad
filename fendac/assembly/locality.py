"""An order of the equations in which neighbours in space are neighbours in memory.

A mesher may number an element's nodes far apart. A product with a large matrix then waits for the cache at every entry.
"""

from collections.abc import Sequence

import numpy as np

from fendac.arrays import Array
from fendac.elements.batch import Part

FEWEST_EQUATIONS = 100_000  # a shorter vector stays in the cache
_SCATTERED = 0.1  # of all the degrees of freedom, between the first and last of the mean element
_BITS = 12  # of each coordinate


def is_scattered(parts: Sequence[Part], size: int) -> bool:
    spans = [np.ptp(part.dofs, axis=1) for part in parts if part.dofs.size]
    return bool(spans) and bool(np.concatenate(spans).mean() > _SCATTERED * size)


def by_locality(unknowns: Array, block: int, coordinates: Array) -> Array:
    """The same unknowns, node by node along Morton's curve. Those of nodes without coordinates come last."""
    keys = np.append(_morton_keys(coordinates), np.iinfo(np.int64).max)
    return unknowns[keys.take(unknowns // block, mode="clip").argsort(kind="stable")]


def _morton_keys(points: Array) -> Array:
    """The bits of each point's cell in a grid, taken from the axes in turn."""
    offsets = points - points.min(axis=0)
    cells = (offsets * ((2**_BITS - 1) / (offsets.max() or 1))).astype(np.int64)
    keys = np.zeros(len(points), np.int64)
    for bit in reversed(range(_BITS)):
        for along in cells.T:
            keys = keys << 1 | along >> bit & 1
    return keys
