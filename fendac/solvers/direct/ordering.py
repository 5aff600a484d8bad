"""The profile and fill-in of a numbering of the equations, and reverse Cuthill-McKee reordering."""

import numpy as np
from scipy.sparse import csr_array

from fendac.arrays import Array
from fendac.solvers.interface import MatrixProperties, node_starts


def column_tops(matrix: csr_array) -> Array:
    """For each equation, the first that it is coupled with in either triangle, or itself."""
    tops = np.arange(matrix.shape[0], dtype=matrix.indices.dtype)
    rows = np.repeat(tops, np.diff(matrix.indptr))
    np.minimum.at(tops, rows, matrix.indices)
    np.minimum.at(tops, matrix.indices, rows)
    return tops


def profile(matrix: csr_array) -> int:
    """The number of entries in the upper skyline, with the diagonal."""
    return int((np.arange(1, matrix.shape[0] + 1) - column_tops(matrix)).sum())


def profile_order(graph: csr_array) -> Array:
    """The old index of each new position: reverse Cuthill-McKee, unless that is no better."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    identity = np.arange(graph.shape[0])
    if not graph.nnz:
        return identity
    links = _links(graph)
    order = reverse_cuthill_mckee(links, symmetric_mode=False).astype(identity.dtype)
    return order if profile(links[order][:, order]) < profile(links) else identity


def node_graph(matrix: csr_array, starts: Array) -> csr_array:
    """Which nodes the first equation of each node is coupled with. `starts` is as `node_starts` gives it."""
    count = len(starts) - 1
    firsts, lengths = matrix.indptr[starts[:-1]], np.diff(matrix.indptr)[starts[:-1]]
    nodes = np.repeat(np.arange(count, dtype=np.int32), np.diff(starts)).take(
        matrix.indices.take(_runs(firsts, lengths))
    )
    bounds = np.append(0, lengths.cumsum())
    is_new = np.append(True, nodes[1:] != nodes[:-1])
    is_new[bounds[:-1]] = True
    kept = np.flatnonzero(is_new)
    entries = (np.ones(len(kept), np.int8), nodes[kept], np.searchsorted(kept, bounds).astype(np.int32))
    return csr_array(entries, shape=(count, count))


def dissection_cost(matrix: csr_array, properties: MatrixProperties | None = None) -> tuple[float, float]:
    """Estimates of the entries and operations of a sparse Cholesky factor, whatever the numbering.

    A breadth-first search cuts the mesh into slices. A body has about n/s times as many equations as its
    typical slice s, and its first cuts, which are dense blocks of that size, take most of the work.
    With the `properties`, it searches the smaller graph of the nodes.
    """
    size = matrix.shape[0]
    graph = matrix if properties is None else _graph_of_nodes(matrix, properties)
    farthest = _slices(graph, int(np.diff(graph.indptr).argmax()))[-1][-1]
    slices = _slices(graph, farthest)
    cut = sum(map(len, slices)) / len(slices) * size / max(np.count_nonzero(np.diff(graph.indptr) > 1), 1)
    coupling = matrix.nnz / size
    entries = size * min(cut + 1, 2 * np.sqrt(coupling * cut))
    return float(entries), float(2 * entries**2 / size)


def _graph_of_nodes(matrix: csr_array, properties: MatrixProperties) -> csr_array:
    given = properties.node_graph()
    return node_graph(matrix, node_starts(properties, matrix.shape[0])) if given is None else given


def _slices(graph: csr_array, start: int) -> list[Array]:
    """The levels of a breadth-first search. Importing SciPy's would take longer, and 25 MB."""
    lengths, is_reached = np.diff(graph.indptr), np.zeros(graph.shape[0], bool)
    slices, level = [], np.array([start])
    while len(level):
        slices.append(level)
        is_reached[level] = True
        met = graph.indices[_runs(graph.indptr[level], lengths[level])]
        met = np.sort(met[~is_reached[met]])
        level = met[np.append(True, met[1:] != met[:-1])] if len(met) else met
    return slices


def _runs(firsts: Array, lengths: Array) -> Array:
    """The numbers from each first, so many of each."""
    numbers = np.repeat((firsts - lengths.cumsum() + lengths).astype(firsts.dtype), lengths)
    numbers += np.arange(len(numbers), dtype=firsts.dtype)
    return numbers


def _links(graph: csr_array) -> csr_array:
    """The pattern alone, so that stored zeros count."""
    return csr_array((np.ones(graph.nnz, np.int8), graph.indices, graph.indptr), shape=graph.shape)
