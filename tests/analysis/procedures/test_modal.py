"""MODE 2, 3 and 4, and the options that reorder or draw the equations."""

import numpy as np
import pytest

import fendac
from fendac.model.controls import Controls, EquationSolver, Mode, Prescribed, Problem
from fendac.model.dynamics import Rayleigh
from fendac.model.functions import Sinusoid
from fendac.model.histories import NodalQuantity, NodeHistory
from fendac.preparation import Options, prepare
from tests.support.builders import DECKS, bar, block, cantilever, elastic


def vibrating(model, count):
    model.controls.mode, model.controls.problem, model.mode_count = Mode.MODES, Problem.DYNAMIC, count
    return model


def table_rows(listing, title):
    lines = listing.lower().split(title)[1].split("\n\n")[0].splitlines()
    return np.array([line.split() for line in lines if line.split() and line.split()[0].isdigit()], float)


def test_a_mechanism_is_named_and_its_shape_written(tmp_path):
    results = fendac.run(DECKS / "unbraced_frame.dat", tmp_path)
    assert (results.summary["zero_pivots"], results.summary["negative_pivots"]) == (1, 0)
    assert "direction 1 (x1)" in results.summary["warnings"][-1]
    shape = fendac.load(tmp_path).frame().point_data["displacement"]
    assert np.allclose(abs(shape), [[0, 0, 0], [0, 0, 0], [1, 0, 0], [1, 0, 0]])


@pytest.mark.parametrize("solver", ["skyline", "sparse", "pcg", "auto"])
def test_a_free_cube_has_six_rigid_modes_then_repeated_ones(solver):
    model = vibrating(block("brick", [4, 4, 4], material=elastic(density=1)), 11)
    results = fendac.run(model, solver=solver)
    system = prepare(model, Options()).system
    stiffness, mass = (system.reduce(matrix).toarray() for matrix in (system.linear_stiffness, system.mass))
    exact = np.sort(np.linalg.eigvals(np.linalg.solve(mass, stiffness)).real)[:11]
    assert results.eigenvalues == pytest.approx(exact, abs=1e-8 * exact[-1])
    assert results.eigenvalues[6] == pytest.approx(results.eigenvalues[7])
    shapes = results.modes.reshape(11, -1)
    assert np.allclose(shapes @ mass @ shapes.T, np.eye(11), atol=1e-8)


def test_massless_nodes_give_no_modes():
    model = vibrating(bar(2, 2, modulus=8, density=0, lumped_mass=True), 2)
    group = model.groups[0]
    group.materials.append(type(group.materials[0])(area=1, modulus=8, density=2))
    group.connectivity, group.material_index = np.array([[0, 1], [1, 2], [0, 2]]), np.array([0, 0, 1])
    results = fendac.run(model)
    assert results.eigenvalues == pytest.approx([(4 + 4) / 2])
    assert "only 1 modes" in results.summary["warnings"][-1]


def test_the_listing_has_the_frequencies_and_effective_masses_of_a_rod(tmp_path):
    fendac.run(vibrating(bar(200, modulus=3, density=3), 2), tmp_path)
    listing = (tmp_path / "listing.txt").read_text()
    assert table_rows(listing, "natural frequencies")[:, 3:] == pytest.approx(
        np.array([[0.25, 4], [0.75, 4 / 3]]), 1e-4
    )
    shares = 8 / np.pi**2 / np.array([1, 9])
    assert table_rows(listing, "participation factors")[:, 1] ** 2 == pytest.approx(3 * shares, 1e-3)
    assert table_rows(listing, "effective masses")[:, 2] == pytest.approx(100 * shares.cumsum(), 1e-3)


def shaken_beam(base, **controls):
    model = cantilever(counts=(4, 1), sizes=(4, 1), material=elastic(density=1), force=0 if base else 1)
    if base:
        model.add_load([0, 5], [0, 1])
    model.controls = Controls(problem=Problem.DYNAMIC, prescribed=base or Prescribed.DISPLACEMENT, **controls)
    model.functions[1] = Sinusoid(amplitude=2, frequency=np.pi, phase=0.4)
    model.damping = [Rayleigh(ratio=0.4, first_frequency=2, second_frequency=20)]
    model.histories = [NodeHistory(node=9, direction=1, quantity=kind) for kind in NodalQuantity]
    return model


@pytest.mark.parametrize("base", [None, Prescribed.DISPLACEMENT])
def test_a_harmonic_response_is_the_steady_state_in_time(base):
    harmonic = fendac.run(shaken_beam(base, mode=Mode.HARMONIC)).history
    marched = fendac.run(shaken_beam(base, steps=1000, time_step=0.012)).history
    assert harmonic["omega"] == pytest.approx([np.pi])
    for name in ("n10_d2", "n10_v2", "n10_a2", "n10_f2"):
        amplitude = harmonic[name + "_re"] + 1j * harmonic[name + "_im"]
        steady = (amplitude * np.exp(1j * np.pi * marched["time"][-170:])).imag
        assert marched[name][-170:] == pytest.approx(steady, abs=2e-3 * abs(amplitude[0]))


@pytest.mark.parametrize("kind", [Prescribed.VELOCITY, Prescribed.ACCELERATION])
def test_a_harmonic_base_rate_is_integrated(kind):
    responses = [fendac.run(shaken_beam(base, mode=Mode.HARMONIC)) for base in (Prescribed.DISPLACEMENT, kind)]
    assert responses[1].displacement * (1j * np.pi) ** (kind.value - 1) == pytest.approx(responses[0].displacement)


def test_the_listing_has_amplitude_and_phase(tmp_path):
    """A mass of 1 on a stiffness of 100, at resonance with 10% damping, lags its force by 90 degrees."""
    model = bar(modulus=100, density=2, mode=Mode.HARMONIC, problem=Problem.DYNAMIC, lumped_mass=True)
    model.add_load([1], [1])
    model.functions[1] = Sinusoid(amplitude=40, frequency=10)
    model.damping = [Rayleigh(ratio=0.1, first_frequency=10, second_frequency=20)]
    fendac.run(model, tmp_path)
    rows = table_rows((tmp_path / "listing.txt").read_text(), "displacements, step 1, omega 10")
    assert rows[1] == pytest.approx([2, 2, -90])


def test_renumbering_narrows_the_profile_and_keeps_the_results(tmp_path):
    model = cantilever(counts=(30, 2))
    model.algorithm.solver = EquationSolver.SKYLINE_CHOLESKY
    expected = fendac.run(model).displacement
    model.controls.renumber, model.algorithm.draw_matrix = 1, True
    assert fendac.run(model, tmp_path).displacement == pytest.approx(expected, abs=1e-10)
    listing = (tmp_path / "listing.txt").read_text()
    before, after = (int(word) for word in listing.split("IOPTZ: ")[1].splitlines()[0].split() if word.isdigit())
    assert after < before / 4
    assert sorted(table_rows(listing, "node renumbering map")[:, 1]) == list(range(1, 91))
    assert (tmp_path / "matrix.png").read_bytes().startswith(b"\x89PNG")
