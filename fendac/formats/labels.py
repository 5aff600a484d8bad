"""A file's own numbers for its nodes or elements, which may have gaps and come in any order."""

import numpy as np

from fendac.arrays import Array


class Labels:
    def __init__(self, labels: Array) -> None:
        self._order = np.argsort(labels, kind="stable")
        self._sorted = labels[self._order]
        self._has_gaps = bool((np.diff(self._sorted) != 1).any())

    def find(self, labels: Array) -> Array:
        """The index of each of these labels, or -1 where there is none."""
        if not len(self._sorted):
            return np.full(labels.shape, -1)
        positions = self._sorted.searchsorted(labels) if self._has_gaps else labels - self._sorted[0]
        positions = np.clip(positions, 0, len(self._sorted) - 1).astype(np.intp, copy=False)
        return np.where(self._sorted[positions] == labels, self._order[positions], -1)

    def between(self, first: int, last: int) -> Array:
        """The indices of the labels from `first` to `last`, both included."""
        return self._order[self._sorted.searchsorted(first) : self._sorted.searchsorted(last, side="right")]

    def repeats(self) -> Array:
        """The indices of the labels that have come before, ascending."""
        return np.sort(self._order[1:][np.diff(self._sorted) == 0])
