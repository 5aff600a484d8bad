"""The sparsity of a model's matrices: one dense block for each pair of nodes that share an element."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import bsr_array, csr_array, eye_array

from fendac.arrays import Array
from fendac.elements.batch import Batch, Part

_ROWS_AT_ONCE = 1000  # so that their work stays in the cache


def node_graph(node_lists: Sequence[Array], node_count: int) -> csr_array:
    """Which nodes share an element, given the nodes (e, a) of every batch. Each node meets itself."""
    nodes = np.concatenate([entry.ravel() for entry in node_lists]).astype(np.int32)
    sizes = np.concatenate([np.full(len(entry), entry.shape[1]) for entry in node_lists])
    starts = np.append(0, sizes.cumsum()).astype(np.int32)
    incidence = csr_array((np.ones(len(nodes), bool), nodes, starts), shape=(len(sizes), node_count))
    graph = csr_array(incidence.T.tocsr() @ incidence + eye_array(node_count, dtype=bool, format="csr"))
    graph.sort_indices()
    return graph


def _nodes_of(part: Part, block: int) -> tuple[Array, Array]:
    """The nodes (e, a) that carry its unknowns, and which of the a carries each."""
    _, firsts, carriers = np.unique(part.batch.slots[:, 0], return_index=True, return_inverse=True)
    return part.dofs[:, firsts] // block, carriers


class Pattern:
    """Built once. After that an assembly only adds element matrices into a flat array of values."""

    def __init__(self, parts: Sequence[Part], node_count: int, block: int) -> None:
        self.block = block
        self.size = node_count * block
        self.graph = node_graph([_nodes_of(part, block)[0] for part in parts] or [np.empty((0, 1), int)], node_count)
        self.value_count = self.graph.nnz * block**2
        self._index_type = np.int32 if self.value_count < 2**31 else np.int64
        starts = np.arange(0, self.value_count, block**2, dtype=self._index_type)
        self._starts = csr_array((starts, self.graph.indices, self.graph.indptr), self.graph.shape)  # of each block
        self._pairs: WeakKeyDictionary[Batch, Array] = WeakKeyDictionary()

    def positions(self, part: Part, elements: Array | slice = slice(None)) -> Array:
        """Where each entry of the matrices of these rows of the batch goes among the values."""
        batch, (connectivity, nodes) = part.batch, _nodes_of(part, self.block)
        count, directions = connectivity.shape[1], part.directions
        if batch not in self._pairs:
            # SciPy searches by bisection only in a matrix that is small beside the number of look-ups.
            own, local = np.unique(connectivity, return_inverse=True)
            rows, columns = np.repeat(local, count), np.tile(connectivity, count)
            self._pairs[batch] = self._starts[own][rows, columns.ravel()].reshape(columns.shape)
        positions = self._pairs[batch][elements].astype(np.intp).take((nodes[:, None] * count + nodes).ravel(), axis=1)
        positions += (directions[:, None] * self.block + directions).ravel()
        return positions.ravel()

    def selection(self, dofs: Array) -> csr_array:
        """These rows and columns, in this order. Each entry says where it lies among the values."""
        block, (nodes, directions) = self.block, np.divmod(dofs, self.block)
        numbers = np.full((self.size // block, block), -1, self._index_type)
        numbers[nodes, directions] = np.arange(len(dofs))
        starts = np.append(0, (self.graph @ (numbers >= 0).sum(axis=1))[nodes].cumsum()).astype(self._index_type)
        columns, sources = (np.empty(starts[-1], self._index_type) for _ in range(2))
        for first in range(0, len(dofs), _ROWS_AT_ONCE):
            last = min(first + _ROWS_AT_ONCE, len(dofs))
            blocks = self._starts[nodes[first:last]]
            lines = blocks.data + np.repeat(directions[first:last] * block, np.diff(blocks.indptr))
            met = numbers.take(blocks.indices, axis=0)
            kept, filled = met >= 0, slice(starts[first], starts[last])
            columns[filled], sources[filled] = met[kept], np.stack([lines + k for k in range(block)], axis=1)[kept]
        return csr_array((sources, columns, starts), shape=(len(dofs), len(dofs)))

    def matrix(self, values: Array) -> bsr_array:
        blocks = values.reshape(-1, self.block, self.block)
        return bsr_array((blocks, self.graph.indices, self.graph.indptr), shape=(self.size, self.size))

    @cached_property
    def diagonal(self) -> Array:
        """Where the diagonal lies among the values."""
        return (self._starts.diagonal()[:, None] + np.arange(self.block) * (self.block + 1)).ravel()


class NodalMatrix:
    """A matrix over every degree of freedom: the sum of `values` on the pattern, a `lumped` diagonal and a `coupling`.

    The last joins nodes that share no element, as contact does. Any part may be None, so that a lumped mass or an
    absent damping costs next to nothing.
    """

    def __init__(
        self,
        pattern: Pattern | None = None,
        values: Array | None = None,
        lumped: Array | None = None,
        coupling: csr_array | None = None,
    ) -> None:
        self.pattern = pattern
        self.values = values
        self.lumped = lumped
        self.coupling = coupling

    def __bool__(self) -> bool:
        return any(part is not None for part in self._parts)

    @property
    def is_diagonal(self) -> bool:
        return self.values is None and self.coupling is None

    @property
    def _parts(self) -> tuple[Any, Any, Any]:
        return self.values, self.lumped, self.coupling

    def __add__(self, other: "NodalMatrix") -> "NodalMatrix":
        if not other:
            return self
        if not self:
            return other
        return NodalMatrix(self.pattern or other.pattern, *map(_sum, self._parts, other._parts))

    def __rmul__(self, factor: complex) -> "NodalMatrix":
        if factor in (0, 1):
            return self if factor else NodalMatrix()
        return NodalMatrix(self.pattern, *(None if part is None else factor * part for part in self._parts))

    def __abs__(self) -> "NodalMatrix":
        return NodalMatrix(self.pattern, *(None if part is None else abs(part) for part in self._parts))

    def __matmul__(self, vector: Any) -> Any:
        """With a vector, or with the columns of a dense or sparse matrix."""
        product = None if self.blocks is None else self.blocks @ vector
        total = _sum(product, None if self.lumped is None else (self.lumped * vector.T).T)
        total = _sum(total, None if self.coupling is None else self.coupling @ vector)
        return 0 * vector if total is None else total

    @cached_property
    def blocks(self) -> bsr_array | None:
        return None if self.pattern is None or self.values is None else self.pattern.matrix(self.values)

    def diagonal(self, size: int) -> Array:
        on_pattern = None if self.pattern is None or self.values is None else self.values[self.pattern.diagonal]
        total = _sum(_sum(on_pattern, self.lumped), None if self.coupling is None else self.coupling.diagonal())
        return np.zeros(size) if total is None else total


def _sum(first: Any, second: Any) -> Any:
    return second if first is None else first if second is None else first + second
