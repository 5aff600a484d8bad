"""The two-level iteration on quadratic solids, whose coarse level is their corner nodes."""

import numpy as np
import pytest
from scipy.sparse import csr_array, vstack

import fendac
from fendac.assembly.system import System
from fendac.cards.diagnostics import Diagnostics
from fendac.errors import SolutionError
from fendac.model.constraints import Slaves
from fendac.solvers import automatic
from fendac.solvers.interface import MatrixProperties
from fendac.solvers.iterative import chebyshev, threaded_matvec
from fendac.solvers.iterative.deflated_pcg import DeflatedPcg
from tests.support.builders import at, block, cantilever, elastic
from tests.support.matrices import box

CELLS = ["tetra10", "hexahedron20", "hexahedron27", "wedge15"]


@pytest.fixture
def large(monkeypatch):
    """Makes `auto` take small models for large ones."""
    for limit in ("ALWAYS_DIRECT", "QUICK_FACTOR", "USUAL_ITERATIONS"):
        monkeypatch.setattr(automatic, limit, 0)
    monkeypatch.setattr(automatic, "ITERATION_COST", 0.2)


def bent(model):
    """Curves the edges."""
    x, y, z = model.coordinates.T
    model.coordinates = np.column_stack([x, y + 0.1 * x**2, z + 0.1 * x * y])
    return model


def iterations(model):
    system = System(model, Diagnostics())
    properties, matrix = system.properties(), system.reduce(system.linear_stiffness)
    solver = DeflatedPcg(properties, automatic.fastest_direct(MatrixProperties()), 100, properties.corner_space())
    expected = np.random.default_rng(0).normal(size=matrix.shape[0])
    solver.factor(matrix)
    assert np.allclose(solver.solve(matrix @ expected), expected, atol=1e-6)
    return solver.iterations


@pytest.mark.parametrize("cell", CELLS)
def test_the_corners_carry_every_linear_field_even_on_curved_edges(cell):
    model = bent(block(cell, (2, 2, 1), (2, 2, 1)))
    basis = System(model, Diagnostics()).properties().corner_space().toarray()
    field = (model.coordinates @ np.random.default_rng(0).normal(size=(3, 3)) + 1).ravel()
    assert basis.shape[1] == 3 * 18
    assert np.allclose(basis @ np.linalg.lstsq(basis, field)[0], field, atol=1e-10)


def test_linear_elements_have_no_corner_space():
    assert System(block("brick", (2, 2, 2)), Diagnostics()).properties().corner_space() is None


@pytest.mark.parametrize("cell", ["tetra10", "hexahedron20"])
def test_iterations_stay_few_as_the_mesh_is_refined(cell):
    for count in (2, 4):
        assert iterations(bent(cantilever(cell, (3 * count, count, count), (3, 1, 1)))) < 40


def test_rollers_and_a_tied_face_keep_them_few():
    model = cantilever("tetra10", (6, 2, 2), (3, 1, 1))
    model.restraints[at(model, x3=0), 2] = True
    *slaves, master = at(model, x1=3)  # the master is in the middle of an edge
    ties = np.tile([True, True, False], (len(slaves), 1))
    model.slaves = Slaves(masters=np.full(len(slaves), master), slaves=np.array(slaves), directions=ties)
    assert iterations(model) < 40


@pytest.mark.usefixtures("large")
@pytest.mark.parametrize("finite", [False, True])
def test_a_run_agrees_with_the_direct_solver(finite):
    model = cantilever("tetra10", (6, 2, 2), (3, 1, 1), finite_deformation=finite)
    iterated, factored = (fendac.run(model, solver=name) for name in ("auto", "sparse"))
    assert iterated.summary["solver"] == "auto (two-level pcg)"
    assert np.allclose(iterated.displacement, factored.displacement, rtol=1e-7, atol=1e-10)


@pytest.mark.usefixtures("large")
def test_a_factor_takes_over_on_rubber(monkeypatch):
    monkeypatch.setattr(automatic, "ITERATION_COST", 3)
    model = cantilever("tetra10", (6, 3, 3), (3, 1, 1), material=elastic(poisson=0.49999))
    iterated, factored = (fendac.run(model, solver=name) for name in ("auto", "sparse"))
    assert "pcg" not in iterated.summary["solver"]
    assert np.allclose(iterated.displacement, factored.displacement, rtol=1e-6, atol=1e-9)


@pytest.mark.usefixtures("large")
def test_an_unloaded_loose_part_is_not_missed():
    model = bent(cantilever("tetra10", (5, 2, 2), (5, 1, 1)))
    (group,) = model.groups
    along = model.coordinates[group.connectivity, 0].mean(axis=1)
    kept = (along < 3) | (along > 4)
    group.connectivity, group.material_index = group.connectivity[kept], group.material_index[kept]
    model.load_cases[1].values[:] = 0
    model.add_load(at(model, x1=2), [0, 1, 0])
    with pytest.raises(SolutionError, match="node"):
        fendac.run(model, solver="auto")


def test_the_smoother_is_definite_though_the_spectrum_is_misjudged(monkeypatch):
    monkeypatch.setattr(chebyshev, "LANCZOS_MARGIN", 0.4)
    matrix = box(3, 2, 2).stiffness
    smooth = chebyshev.chebyshev_smoother(matrix.dot, matrix.diagonal() ** -0.5)
    operator = np.array([smooth(unit) for unit in np.eye(matrix.shape[0])])
    assert np.allclose(operator, operator.T) and np.linalg.eigvalsh(operator).min() > 0


def test_threads_change_no_digit_of_a_product_of_matrices(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    monkeypatch.setattr(threaded_matvec, "ENTRIES_A_THREAD", 100)
    matrix = box(3, 2, 2).stiffness
    coarse, shares = threaded_matvec.projected(matrix, csr_array(matrix[:50].T), matrix[:50])
    assert len(shares) > 1 and np.array_equal(vstack(shares).toarray(), (matrix[:50] @ matrix).toarray())
    assert coarse.toarray() == pytest.approx((matrix[:50] @ matrix @ matrix[:50].T).toarray())
