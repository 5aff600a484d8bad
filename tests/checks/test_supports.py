"""Parts free to move. The reference is the rank of the assembled stiffness."""

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fendac.checks.connected_components import lowest_linked
from fendac.elements.continuum.group import Analysis
from fendac.elements.discrete.boundary_spring import BoundarySpring, BoundarySpringGroup
from fendac.elements.discrete.nodal_spring import NodalSpring, NodalSpringGroup
from fendac.elements.discrete.truss import Section, TrussGroup
from fendac.elements.thermal.laplacian import Conductor, LaplacianGroup
from fendac.model.constraints import Slaves
from fendac.model.controls import Mode, Problem
from fendac.model.model import Model
from fendac.preparation import Options, prepare
from tests.support.builders import block, command, elastic, grid, ramp
from tests.support.sample_decks import edited, said


def square(*restraints, **options):
    """Nodes 1 to 9, on a unit square."""
    model = block("quad", (2, 2), **options)
    for nodes, directions in restraints:
        model.restrain(nodes, directions)
    return model


def two_squares(gap=1.0):
    """Nodes 1 to 4 are clamped, and nodes 5 to 8 lie above them."""
    model = block("quad", (1, 1))
    model.coordinates = np.vstack([model.coordinates, model.coordinates + [0, 1 + gap]])
    model.groups[0].connectivity = np.array([[0, 1, 3, 2], [4, 5, 7, 6]])
    model.groups[0].material_index = np.zeros(2, int)
    model.restraints = np.repeat([[True, True], [False, False], [False, False], [False, False]], 2, axis=0)
    return model


def truss(points, bars):
    group = TrussGroup(connectivity=np.array(bars), materials=[Section(area=1.0, modulus=1.0)])
    return Model(coordinates=np.array(points), groups=[group])


@pytest.mark.parametrize(
    ("restraints", "motion"),
    [
        ([], "slide along x1 and x2 and turn about x3"),
        ([([0, 3, 6], [0])], "slide along x2"),
        ([([0, 1, 2], [1])], "slide along x1"),
        ([([8], [0, 1])], "turn about x3"),
        ([([0], [0, 1]), ([2], [0])], "turn about x3"),
    ],
)
def test_the_motion_is_named(restraints, motion):
    assert said(square(*restraints)) == [f"error: the part with nodes 1-9 can {motion}"]


def test_a_solid_hinged_on_a_skew_line():
    model = block("brick", (2, 2, 2))
    model.restrain([0, 8])
    assert said(model) == ["error: the part with nodes 1-27 can turn about (0.707, 0.707, 0)"]


@pytest.mark.parametrize("seed", range(30))
def test_a_block_is_called_free_exactly_when_its_stiffness_is_singular(seed):
    random = np.random.default_rng(seed)
    cell, counts = [("quad", (3, 2)), ("brick", (2, 1, 1)), ("tetra10", (1, 1, 1))][seed % 3]
    model = block(cell, counts, 10.0 ** random.integers(-6, 6) * np.array(counts), elastic(10.0 ** random.integers(12)))
    model.restraints.flat[random.choice(model.restraints.size, 3 * len(counts) - 2 - seed % 2)] = True
    system = prepare(model, Options()).system
    eigenvalues = np.linalg.eigvalsh(system.reduce(system.initial_stiffness).toarray())
    assert bool(said(model)) == (eigenvalues[0] < 1e-12 * eigenvalues[-1])


def test_only_the_loose_part_is_named_and_ties_can_hold_it():
    model = two_squares()
    assert said(model) == ["error: the part with nodes 5-8 can slide along x1 and x2 and turn about x3"]
    model.slaves = Slaves(masters=np.array([2, 3]), slaves=np.array([4, 5]), directions=np.array([[False, True]] * 2))
    assert said(model) == ["error: the part with nodes 5-8 can slide along x1"]
    model.slaves.directions[0, 0] = True
    assert not said(model)


def test_a_master_that_no_element_touches_moves_with_its_slaves():
    model = two_squares()
    model.coordinates, model.restraints = (
        np.vstack([model.coordinates, [9, 9]]),
        np.pad(model.restraints, ((0, 1), (0, 0))),
    )
    model.slaves = Slaves(masters=np.array([8, 8]), slaves=np.array([6, 7]), directions=np.ones((2, 2), bool))
    model.restrain([8], [0])
    assert said(model) == ["error: the part with nodes 5-9 can slide along x2"]


@pytest.mark.parametrize(("compression_only", "severity"), [(False, "error"), (True, "warning")])
def test_springs_between_parts_hold_only_their_own_direction(compression_only, severity):
    model, spring = two_squares(gap=0), NodalSpring(direction=(0.0, 1.0), stiffness=50.0)
    pairs = np.array([[2, 4], [3, 5]])
    model.groups.append(NodalSpringGroup(connectivity=pairs, materials=[spring], compression_only=compression_only))
    assert said(model) == [f"{severity}: the part with nodes 5-8 can slide along x1"]


@pytest.mark.parametrize("function", [0, 1])
def test_very_soft_springs_are_supports_even_if_they_start_from_nothing(function):
    model = square()
    springs = [BoundarySpring(direction=axis, stiffness=1e-5, function=function) for axis in ((0.6, 0.8), (0.8, -0.6))]
    nodes = np.array([[0], [2], [0]])
    model.groups.append(BoundarySpringGroup(connectivity=nodes[:2], materials=springs))
    assert said(model)[0].endswith("can slide along (0.8, -0.6)")
    model.groups[1] = BoundarySpringGroup(connectivity=nodes, materials=springs, material_index=np.array([0, 0, 1]))
    assert not said(model)


def test_a_ring_needs_no_radial_support():
    assert said(square(analysis=Analysis.AXISYMMETRIC)) == ["error: the part with nodes 1-9 can slide along x2"]
    assert not said(square(([0], [1]), analysis=Analysis.AXISYMMETRIC))


def test_a_potential_needs_a_level_unless_it_has_capacity():
    points, cells = grid("quad", (2, 2))
    group = LaplacianGroup(connectivity=cells, materials=[Conductor(k11=1.0, k22=1.0, capacity=1.0)])
    model = Model(coordinates=points, dofs_per_node=1, groups=[group], functions={1: ramp()})
    assert said(model) == ["error: the part with nodes 1-9 has no prescribed potential"]
    model.controls.problem = Problem.DIFFUSION
    assert not said(model)


def test_a_straight_bar_in_space_does_not_turn_about_itself():
    model = truss([[0, 0, 0], [1, 0, 0]], [[0, 1]])
    model.restrain([0])
    model.restrain([1], [1, 2])
    assert not said(model)


def test_a_joint_in_the_middle_of_a_bar():
    model = truss([[0, 0], [1, 0], [2, 0]], [[0, 1], [1, 2]])
    model.restrain([0, 2])
    assert said(model) == ["error: node 2 can move along x2, in which no element acts"]


def test_mass_or_the_mode_makes_freedom_legitimate():
    model = square(material=elastic(density=1.0))
    model.controls.problem = Problem.DYNAMIC
    assert not said(model)
    model.controls.problem, model.controls.mode = Problem.STATIC, Mode.RANK
    assert not said(model)
    for model.controls.mode in (Mode.MODES, Mode.CHECK):
        model.mode_count = 4
        assert not said(model)


def test_a_massless_part_of_a_dynamic_model_is_still_free():
    model = two_squares()
    model.groups[0].materials, model.groups[0].material_index = [elastic(density=1.0), elastic()], np.array([0, 1])
    model.controls.problem = Problem.DYNAMIC
    assert "nodes 5-8 can slide" in said(model)[0]


def test_of_many_loose_parts_ten_are_named():
    points, cells = grid("quad", (20, 20))
    model = block("quad", (20, 20))
    model = Model(coordinates=points[cells].reshape(-1, 2), groups=model.groups)
    model.groups[0].connectivity = np.arange(cells.size).reshape(cells.shape)
    assert sum("can slide" in message for message in said(model)) == 10


def test_check_fails_where_a_run_warns_and_then_meets_the_singular_matrix(tmp_path, capsys):
    deck = tmp_path / "deck.dat"
    deck.write_text(edited(("    1    0    1    1    0", "    1    0    1    0    0")))
    for verb, status, severity in (("check", 2, "error"), ("run", 3, "warning")):
        assert command(verb, deck) == status
        assert f"deck.dat:9:11: {severity}: the part with nodes 1-6 can slide along x2" in capsys.readouterr().err


@pytest.mark.parametrize("seed", range(5))
def test_linking_agrees_with_scipy(seed):
    links = np.random.default_rng(seed).integers(300, size=(40 * seed + 1, 2))
    _, labels = connected_components(coo_array((np.ones(len(links)), links.T), (300, 300)), directed=False)
    assert (lowest_linked(300, [links]) == np.unique(labels, return_index=True)[1][labels]).all()
