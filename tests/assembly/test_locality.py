"""Reordering the equations of a large mesh whose nodes are numbered at random."""

import numpy as np
import pytest

import fendac
from fendac.assembly import system as system_module
from fendac.assembly.locality import by_locality, is_scattered
from fendac.assembly.system import System
from fendac.cards.diagnostics import Diagnostics
from tests.support.builders import at, block


def octant(shuffled, counts=(24, 4, 4)):
    """A block of unit bricks, on three planes of symmetry."""
    model = block("brick", counts, counts)
    if shuffled:
        order = np.random.default_rng(0).permutation(model.node_count)
        model.coordinates = model.coordinates[order]
        model.groups[0].connectivity = order.argsort()[model.groups[0].connectivity]
    model.restraints[:] = np.isclose(model.coordinates, 0)
    return model


@pytest.fixture
def any_size(monkeypatch):
    monkeypatch.setattr(system_module, "FEWEST_EQUATIONS", 1)


def test_the_curve_visits_a_square_quarter_by_quarter_and_extra_nodes_last():
    points = np.array([[x, y] for x in range(4) for y in range(4)], float)
    nodes, directions = np.divmod(by_locality(np.arange(2 * 17), 2, points), 2)
    assert nodes[::2].tolist() == [0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15, 16]
    assert directions.tolist() == [0, 1] * 17


@pytest.mark.parametrize("shuffled", [False, True])
def test_only_a_scattered_numbering_is_changed(any_size, shuffled):
    system = System(octant(shuffled, (20, 20, 20)), Diagnostics())
    assert is_scattered(system.parts, system.size) == shuffled
    assert (np.diff(system.constraints.unknowns) < 0).any() == shuffled
    assert np.array_equal(system.pattern.inner_dofs, system.constraints.unknowns)  # so the solver needs no copy


@pytest.mark.parametrize("solver", ["skyline", "sparse", "pcg"])
def test_a_reordered_bar_stretches_uniformly(any_size, solver):
    model = octant(shuffled=True)
    end = at(model, x1=24)
    shares = np.where(np.isin(model.coordinates[end, 1:], [0, 4]), 0.5, 1).prod(axis=1)
    model.add_load(end, shares[:, None] * [1.0, 0, 0])
    expected = model.coordinates * [1, -0.25, -0.25] / 1000
    assert fendac.run(model, solver=solver).displacement == pytest.approx(expected, abs=1e-6)


def test_a_simulation_keeps_the_order_of_the_nodes(any_size):
    model = octant(shuffled=True)
    with fendac.Simulation(model) as simulation:
        assert np.array_equal(simulation.equations, np.argwhere(~model.restraints))
        stretch = (model.coordinates * [1, -0.25, -0.25])[~model.restraints]
        assert stretch @ simulation.stiffness() @ stretch == pytest.approx(1000 * 24 * 4 * 4)
