"""Which rank forms each element: METIS cuts the graph of the elements that share a face."""

import numpy as np
from scipy.sparse import csr_array, vstack

from fendac.arrays import Array
from fendac.model.model import Model


def element_ranks(model: Model, count: int) -> Array:
    """(elements,). The ranks get about equally many entries of element matrices."""
    if count == 1 or model.element_count <= 2 * count:
        return np.arange(model.element_count) % count
    import pymetis

    incidence = vstack([_incidence(group.connectivity, model.node_count) for group in model.groups], format="csr")
    shared = incidence @ incidence.T
    shared.setdiag(0)
    neighbours = csr_array(shared >= model.dimensions)
    sizes = np.diff(incidence.indptr)
    weights = np.maximum(sizes**2 // sizes.min(), 1)
    graph = pymetis.CSRAdjacency(neighbours.indptr, neighbours.indices)
    return np.array(pymetis.part_graph(count, graph, vweights=weights).vertex_part)


def _incidence(connectivity: Array, node_count: int) -> csr_array:
    """(elements, nodes). A node that a collapsed element repeats counts once."""
    starts = np.arange(0, connectivity.size + 1, connectivity.shape[1])
    incidence = csr_array(
        (np.ones(connectivity.size, bool), connectivity.flatten(), starts), (len(connectivity), node_count)
    )
    incidence.sum_duplicates()
    return incidence.astype(np.int8)
