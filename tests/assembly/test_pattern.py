import numpy as np
import pytest
from scipy.sparse import csr_array

from fendac.assembly.assembler import Assembler
from fendac.assembly.pattern import Pattern
from tests.support.builders import block


@pytest.mark.parametrize("cell", ["brick", "wedge", "triangle6"])
@pytest.mark.parametrize("share", [None, 0.0, 0.7, 1.0])
@pytest.mark.parametrize("shuffled", [False, True])
def test_element_matrices_add_up_as_in_a_dense_matrix(cell, share, shuffled):
    """The nodes have a further degree of freedom, which nothing touches."""
    random, model = np.random.default_rng(0), block(cell, (3, 2) if cell == "triangle6" else (3, 2, 2))
    (part,), width = Assembler(model, threads=1).parts, model.dimensions + 1
    part = part._replace(dofs=part.dofs // model.dimensions * width + part.directions)
    touched = np.unique(part.dofs)
    unknowns = None if share is None else touched[random.random(len(touched)) < share]
    if shuffled and share:
        unknowns = unknowns[random.permutation(model.node_count)[unknowns // width].argsort(kind="stable")]
    pattern = Pattern([part], model.node_count, width, unknowns)
    matrices = random.uniform(1, 2, (*part.dofs.shape, part.dofs.shape[1]))
    dense = np.zeros((pattern.size,) * 2)
    np.add.at(dense, (part.dofs[:, :, None], part.dofs[:, None, :]), matrices)
    values = np.bincount(pattern.positions(part), matrices.ravel())

    assert len(values) == pattern.value_count == np.count_nonzero(dense)
    assert pattern.matrix(values).toarray() == pytest.approx(dense)
    assert pattern.diagonal_of(values) == pytest.approx(dense.diagonal())
    inner = touched if unknowns is None else unknowns
    assert pattern.inner(values).toarray() == pytest.approx(dense[np.ix_(inner, inner)])
    assert pattern.inner(values).has_sorted_indices
    columns = random.random((pattern.size, 2))
    assert pattern.product(values)(columns) == pytest.approx(dense @ columns)
    assert pattern.product(values)(csr_array(columns)).toarray() == pytest.approx(dense @ columns)

    is_cleared = random.random(pattern.size) < 0.3
    pattern.clear(values, is_cleared)
    assert pattern.matrix(values).toarray() == pytest.approx(dense * np.outer(~is_cleared, ~is_cleared))
