"""The sparsity of a model's matrices: an entry for each pair of degrees of freedom whose nodes share an element.

A matrix is a flat array of values, in two runs of compressed rows:

    [ inner | border ]      inner: among the unknowns, so that a solver can take it as it stands
                            border: the rows and columns of the other degrees of freedom, such as supported ones

The nodes come in the order of the unknowns. A degree of freedom that no element touches has no entries.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csr_array, eye_array, issparse

from fendac.arrays import Array, places_of, spread_out
from fendac.elements.batch import Batch, Part
from fendac.solvers.iterative.threaded_matvec import threaded_product
from fendac.solvers.matrix_tools import row_view


def node_graph(node_lists: Sequence[Array], node_count: int) -> csr_array:
    """Which nodes share an element, given the nodes (e, a) of every batch. Each node meets itself."""
    node_lists = node_lists or [np.empty((0, 1), int)]
    nodes = np.concatenate([entry.ravel() for entry in node_lists]).astype(np.int32)
    sizes = np.concatenate([np.full(len(entry), entry.shape[1]) for entry in node_lists])
    starts = np.append(0, sizes.cumsum()).astype(np.int32)
    incidence = csr_array((np.ones(len(nodes), bool), nodes, starts), shape=(len(sizes), node_count))
    graph = csr_array(incidence.T.tocsr() @ incidence + eye_array(node_count, dtype=bool, format="csr"))
    return graph.T.tocsr()  # it is symmetric, and this sorts its rows faster than sorting does


class _Columns(NamedTuple):
    """Some degrees of freedom, as the columns that follow each other in every row, neighbour by neighbour."""

    chosen: Array  # (nodes, block)
    ranks: Array  # (dofs,) of each among those of its node
    counts: Array  # (pairs + 1,) a running count of them along the node graph
    earlier: Array  # (dofs,) that count at the start of each one's row
    lengths: Array  # (dofs,) how many each one's row has

    @classmethod
    def of(cls, chosen: Array, graph: csr_array, integer: type) -> "_Columns":
        counts: Array = np.zeros(graph.nnz + 1, integer)
        np.cumsum(chosen.sum(axis=1, dtype=np.int8).take(graph.indices), dtype=integer, out=counts[1:])
        bounds, block = counts[graph.indptr], chosen.shape[1]
        ranks = (chosen.cumsum(axis=1, dtype=integer) - 1).ravel()
        return cls(chosen, ranks, counts, np.repeat(bounds[:-1], block), np.repeat(np.diff(bounds), block))

    def in_rows(self, graph: csr_array, nodes: Array, numbers: Array) -> csr_array:
        """A row for each of these nodes. The columns go by their `numbers` (dofs,), which are -1 for other dofs."""
        met = numbers.reshape(self.chosen.shape).take(graph.indices, axis=0).ravel()
        met = met[met >= 0]
        lines = (np.ones(len(met), bool), met, self.counts[graph.indptr])
        return csr_array(lines, (graph.shape[0], self.chosen.size))[nodes]


class Pattern:
    """Built once. After that an assembly only adds element matrices into the values."""

    def __init__(self, parts: Sequence[Part], node_count: int, block: int, unknowns: Array | None = None) -> None:
        """Without `unknowns`, all that is touched is inner."""
        self.block, self.size = block, node_count * block
        self.touched = np.zeros(self.size, bool)
        for part in parts:
            self.touched[part.dofs] = True
        self._is_inner = self.touched.copy() if unknowns is None else np.bincount(unknowns, minlength=self.size) > 0
        self.touched |= self._is_inner
        order = np.arange(node_count) if unknowns is None else _order_of_nodes(unknowns // block, node_count)
        dofs = np.arange(self.size).reshape(-1, block)[order].ravel()
        self.inner_dofs = dofs[self._is_inner[dofs]]
        self._places, self._node_places = places_of(self.inner_dofs, self.size), places_of(order, node_count)
        met = node_graph([self._node_places[_nodes_of(part, block)[0]] for part in parts], node_count)
        met, integer = met[self._node_places], np.int32 if met.nnz * block**2 < 2**31 else np.int64
        # Both hold the number of each pair of nodes. The first can be searched, since its columns are the places.
        self._lookup = csr_array((np.arange(met.nnz, dtype=integer), met.indices, met.indptr), met.shape)
        neighbours = order.astype(met.indices.dtype).take(met.indices)
        self.graph = graph = csr_array((self._lookup.data, neighbours, met.indptr), met.shape)
        kinds = (self._is_inner, self.touched & ~self._is_inner)
        self._inner, self._outer = (_Columns.of(kind.reshape(-1, block), graph, integer) for kind in kinds)
        inner_rows = np.append(0, self._inner.lengths[self.inner_dofs].cumsum()).astype(integer)
        in_border = self._inner.lengths * kinds[1]  # these columns lead in a row of the border
        self._border_rows = np.append(0, (in_border + self._outer.lengths * self.touched).cumsum()).astype(integer)
        self.inner_count, self.value_count = int(inner_rows[-1]), int(inner_rows[-1] + self._border_rows[-1])
        border = self.inner_count + self._border_rows[:-1]
        # For each row, where its columns of either kind would begin if the running count began at zero.
        self._inner_bases = np.where(kinds[0], inner_rows[self._places], border) - self._inner.earlier
        self._outer_bases = border + in_border - self._outer.earlier
        self._pairs: WeakKeyDictionary[Batch, Array] = WeakKeyDictionary()

    def positions(self, part: Part, elements: Array | slice = slice(None)) -> Array:
        """Where each entry of the matrices of these rows of the batch goes among the values."""
        connectivity, carriers = _nodes_of(part, self.block)
        if part.batch not in self._pairs:
            self._pairs[part.batch] = self._pairs_of(connectivity)
        dofs, pairs = part.dofs[elements], self._pairs[part.batch][elements]
        positions = _placed(self._inner, self._inner_bases, dofs, pairs, carriers)
        if (edge := np.flatnonzero(~self._is_inner[dofs].all(axis=1))).size:
            assert self.touched[dofs[edge]].all()
            outer = _placed(self._outer, self._outer_bases, dofs[edge], pairs[edge], carriers)
            positions[edge] = np.where(self._is_inner[dofs[edge]][:, None, :], positions[edge], outer)
        return positions.ravel()

    def inner(self, values: Array) -> csr_array:
        """Among the `inner_dofs`. It shares the values."""
        return row_view(values[: self.inner_count], *self._inner_structure, len(self.inner_dofs))

    def product(self, values: Array) -> Callable[[Any], Any]:
        """x -> A x, over all degrees of freedom."""
        inner, border = self.inner(values), self._border(values)
        among_inner = threaded_product(inner)

        def multiply(vector: Any) -> Any:
            if issparse(vector):
                return self._placing @ (inner @ vector[self.inner_dofs]) + border @ vector
            return border @ vector + spread_out(among_inner(vector.take(self.inner_dofs, axis=0)), self._places)

        return multiply

    def matrix(self, values: Array) -> csr_array:
        """Over all degrees of freedom. Zeros may be dropped."""
        inner = self.inner(values)
        columns = self.inner_dofs.astype(inner.indices.dtype)[inner.indices]
        starts = np.append(inner.indptr, inner.indptr[-1])  # an empty last row, for the place -1
        placed = row_view(inner.data, columns, starts, self.size)[self._places]
        placed.sort_indices()
        return placed if self.value_count == self.inner_count else csr_array(placed + self._border(values))

    def diagonal_of(self, values: Array) -> Array:
        return values[self.diagonal] * self.touched if len(values) else np.zeros(self.size)

    @cached_property
    def diagonal(self) -> Array:
        """Where each entry of the diagonal lies among the values, or 0 if nothing touches it."""
        pairs = np.repeat(self.graph.diagonal(), self.block)
        inner, outer = (columns.counts[pairs] + columns.ranks for columns in (self._inner, self._outer))
        return np.where(self._is_inner, self._inner_bases + inner, self._outer_bases + outer) * self.touched

    def clear(self, values: Array, is_cleared: Array) -> None:
        """Zero the rows and columns of some degrees of freedom."""
        for piece, marks in ((self.inner(values), is_cleared[self.inner_dofs]), (self._border(values), is_cleared)):
            piece.data[np.repeat(marks, np.diff(piece.indptr)) | marks[piece.indices]] = 0

    @cached_property
    def _placing(self) -> csr_array:
        return csr_array(eye_array(self.size, format="csc")[:, self.inner_dofs])

    @cached_property
    def _inner_structure(self) -> tuple[Array, Array]:
        numbers = self._places.astype(self.graph.dtype)
        rows = self._inner.in_rows(self.graph, self.inner_dofs // self.block, numbers)
        return rows.indices, rows.indptr

    def _border(self, values: Array) -> csr_array:
        return row_view(values[self.inner_count :], self._border_columns, self._border_rows, self.size)

    @cached_property
    def _border_columns(self) -> Array:
        columns = np.empty(self.value_count - self.inner_count, self.graph.dtype)
        for kind, bases, rows in (
            (self._inner, self._inner_bases, self.touched & ~self._is_inner),
            (self._outer, self._outer_bases, self.touched),
        ):
            dofs = np.flatnonzero(rows & (kind.lengths > 0))
            met = self.graph[dofs // self.block]
            neighbours, directions = np.nonzero(kind.chosen[met.indices])
            found, owners = met.indices[neighbours] * self.block + directions, np.repeat(dofs, np.diff(met.indptr))
            places = bases[owners[neighbours]] + kind.counts[met.data[neighbours]] + kind.ranks[found]
            columns[places - self.inner_count] = found
        return columns

    def _pairs_of(self, connectivity: Array) -> Array:
        """(e, a, a): the entry of the node graph for each pair of an element's nodes."""
        # SciPy searches by bisection only in a matrix that is small beside the number of look-ups.
        own, local = np.unique(connectivity, return_inverse=True)
        count = connectivity.shape[1]
        rows = np.repeat(local.astype(np.int32), count)
        columns = np.tile(self._node_places[connectivity].astype(np.int32), count)
        return self._lookup[own][rows, columns.ravel()].reshape(-1, count, count)


def _order_of_nodes(nodes: Array, count: int) -> Array:
    """All the nodes: these as they first appear, then the others."""
    firsts = np.full(count, len(nodes))
    np.minimum.at(firsts, nodes, np.arange(len(nodes)))
    return firsts.argsort(kind="stable")


def _nodes_of(part: Part, block: int) -> tuple[Array, Array]:
    """The nodes (e, a) that carry its unknowns, and which of the a carries each."""
    _, firsts, carriers = np.unique(part.batch.slots[:, 0], return_index=True, return_inverse=True)
    return part.dofs[:, firsts] // block, carriers


def _placed(columns: _Columns, bases: Array, dofs: Array, pairs: Array, carriers: Array) -> Array:
    """(e, n, n): the position of each entry, were its column one of these."""
    along = columns.counts.take(pairs).take(carriers, axis=2) + columns.ranks.take(dofs)[:, None, :]
    positions = along.take(carriers, axis=1)
    positions += bases.take(dofs)[:, :, None]
    return positions
