"""`fendac optimize` on volume fractions."""

from copy import deepcopy
from signal import SIGINT, raise_signal

import numpy as np
import pytest

import fendac
from fendac.assembly.constraints.constraint_map import ConstraintMap
from fendac.design.optimization.topology import Topology, density_filter
from fendac.elements.continuum.group import Analysis
from fendac.model.controls import Controls, Mode
from fendac.model.design import Functional
from fendac.preparation import Options, prepare
from fendac.solvers.direct.sparse import SparseDirect
from tests.support import material_specimens, shell_builders
from tests.support.builders import DECKS, at, block, cantilever, command, elastic
from tests.support.design_specimens import EIGENVALUE, ENERGY, PERIMETER, VOLUME, beam, mixed


def limited(model, fraction, objective=ENERGY, scale=1.0, **options):
    mixed(model, **options).groups[0].fractions = None
    model.functionals = [Functional(kind=objective, scale=scale), Functional(kind=VOLUME, offset=fraction)]
    return model


def stepped_bar(material=None, forces=(1.0, 2.0, 4.0)):
    """Three elements in a row that carry these forces, each with a stiffness in proportion to its fraction."""
    model = block("quad", (3, 1), (3, 1), material or elastic(poisson=0.0), analysis=Analysis.PLANE_STRESS)
    model.restrain(at(model, x1=0), [0])
    model.restrain([0], [1])
    for position, load in enumerate(-np.diff([*forces, 0]), 1):
        model.add_load(at(model, x1=position), [load / 2, 0])
    return limited(model, 0.5, mixing_parameter=1.0)


@pytest.fixture
def deck(tmp_path):
    fendac.write(stepped_bar(), tmp_path / "bar.dat")
    (tmp_path / "bar.design.csv").unlink()
    return tmp_path / "bar.dat"


@pytest.mark.parametrize("start", [None, 1.0, 0.01])
def test_material_goes_in_proportion_to_the_force_from_any_start(start):
    model = stepped_bar()
    model.groups[0].fractions = start and np.full(3, start)
    given = deepcopy(model)
    optimum = fendac.optimize(model)
    assert optimum.converged and model == given
    np.testing.assert_allclose(optimum.model.groups[0].fractions, np.array([1, 2, 4]) * 1.5 / 7, rtol=2e-3)


def test_the_minimum_holds_up_the_least_loaded_element():
    fractions = fendac.optimize(stepped_bar(), minimum=0.3).model.groups[0].fractions
    np.testing.assert_allclose(fractions, [0.3, 0.4, 0.8], rtol=2e-3)


def test_the_search_steps_back_from_designs_that_collapse():
    """With the least material as the aim, a perfectly plastic bar ends at its limit load."""
    model = stepped_bar(material_specimens.j2(hardening=0.0), forces=(1.5, 1.5, 1.5))
    model.functionals = [Functional(kind=VOLUME), Functional(kind=ENERGY, offset=1.0)]
    optimum = fendac.optimize(model, analyses=30)
    assert np.isnan(optimum.history["f1_volume_fraction"]).any()
    np.testing.assert_allclose(optimum.model.groups[0].fractions, 1.5 / 3, rtol=0.01)


def test_the_lowest_frequency_of_a_rod_is_raised_by_tapering():
    model = block("quad", (6, 1), (6, 1), elastic(poisson=0.0, density=1.0))
    model.restrain(at(model, x1=0))
    model.restrain(np.arange(model.node_count), [1])
    model.controls, model.mode_count = Controls(mode=Mode.MODES), 1
    optimum = fendac.optimize(limited(model, 0.5, EIGENVALUE, -1.0, mixing_parameter=1.0), minimum=0.1)
    uniform = 1000 * (np.pi / 12) ** 2
    assert optimum.history["f1_eigenvalue_1"][0] == pytest.approx(uniform, rel=0.01)
    assert optimum.results.eigenvalues[0] > 2 * uniform
    assert (np.diff(optimum.model.groups[0].fractions) < 1e-3).all()


def test_the_gradients_pass_through_both_filters():
    problem = Topology(prepare(beam((ENERGY, 1), (PERIMETER, 0), filtered=True), Options()), 1.3, None)
    point, direction = problem.start(), np.random.default_rng(0).uniform(-1, 1, 6)
    gradients = problem.evaluate(point).gradients
    above, below = (problem.evaluate(point + step * direction).values for step in (1e-6, -1e-6))
    np.testing.assert_allclose(gradients @ direction, (above - below) / 2e-6, rtol=1e-5)


def test_the_filter_is_a_cone_weighted_by_volume():
    weights = density_filter(np.arange(4.0)[:, None], np.array([1.0, 1.0, 3.0, 1.0]), 1.5).toarray()
    np.testing.assert_allclose(weights[1], np.array([0.5, 1.5, 1.5, 0]) / 3.5)


def test_the_equations_are_numbered_and_analysed_once_for_the_search_and_once_for_its_result(monkeypatch):
    calls = []
    for owner, name in ((ConstraintMap, "__init__"), (SparseDirect, "analyse")):
        original = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *given, call=original: calls.append(call.__name__) or call(*given))
    fendac.optimize(stepped_bar(), analyses=10)
    assert (calls.count("__init__"), calls.count("analyse")) == (2, 3)  # the result's adjoint has its own solver


def test_a_plain_run_reads_back_the_filtered_design(deck, capsys):
    assert command("optimize", deck, "--radius", 2.9) == 0
    assert "f1_strain_energy" in capsys.readouterr().out
    folder = deck.with_suffix(".results")
    found = fendac.load(folder).summary["optimization"]
    assert found["status"] == "converged" and found["f1_strain_energy"] > 1.02 * 49 / 3000
    assert fendac.run(deck).summary["functionals"][0]["value"] == pytest.approx(found["f1_strain_energy"], rel=1e-12)
    assert (folder / "design.png").read_bytes().startswith(b"\x89PNG")
    assert len((folder / "optimization.csv").read_text().splitlines()) == 1 + found["analyses"]


def test_an_earlier_design_file_is_the_start_and_is_kept(deck, capsys):
    earlier = "group,element,phi\n1,1,0.25\n1,2,0.25\n1,3,0.25\n"
    deck.with_suffix(".design.csv").write_text(earlier)
    assert command("optimize", deck, "--analyses", 1) == 0
    assert "add --resume" in capsys.readouterr().err
    assert fendac.load(deck.with_suffix(".results")).summary["optimization"]["f2_volume_fraction"] == 0.25
    assert (deck.with_suffix(".results") / "earlier_design.csv").read_text() == earlier


def test_an_interrupted_search_resumes_with_its_options(deck):
    folder = deck.with_suffix(".results")
    with pytest.raises(KeyboardInterrupt):
        fendac.optimize(deck, folder, minimum=0.3, progress=lambda row: row["analysis"] == 4 and raise_signal(SIGINT))
    assert not deck.with_suffix(".design.csv").exists() and (folder / "design.csv").exists()
    resumed = fendac.optimize(deck, folder, resume=True)
    energies = resumed.history["f1_strain_energy"]
    assert energies[4] == pytest.approx(energies[:4].min()) and energies[4] < energies[0]
    np.testing.assert_allclose(resumed.model.groups[0].fractions, [0.3, 0.4, 0.8], rtol=2e-3)
    with pytest.raises(fendac.FendacError, match="other design variables"):
        fendac.optimize(beam((ENERGY, 1)), folder, resume=True)


def test_limits_that_cannot_be_met_fail_and_leave_no_design_beside_the_deck(deck, capsys):
    assert command("optimize", deck, "--minimum", 0.8) == 3
    assert "functional 2 (volume_fraction) is 0.8, against CVAL = 0.5" in capsys.readouterr().err
    assert fendac.load(deck.with_suffix(".results")).summary["optimization"]["status"] == "infeasible"
    assert not deck.with_suffix(".design.csv").exists()


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--radius", "-1"], "radius is -1"),
        (["--radius", "nan"], "radius is nan"),
        (["--minimum", "1"], "minimum is 1"),
        (["--analyses", "0"], "at least 1 analysis"),
        (["--resume"], "nothing to resume"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(deck, words, said, capsys):
    assert command("optimize", deck, *words) == 2
    assert said in capsys.readouterr().err and list(deck.parent.iterdir()) == [deck]


def test_a_model_that_poses_no_problem_is_refused():
    with pytest.raises(fendac.DeckError, match="nothing to optimize"):
        fendac.optimize(cantilever())
    with pytest.raises(fendac.DeckError, match="nothing to minimize"):
        fendac.optimize(limited(cantilever(), 0.5, scale=0.0))


@pytest.mark.parametrize("cell", ["triangle6", "brick", "tetra10", "shell"])
def test_every_kind_of_cell_is_stiffened_and_drawn(cell, tmp_path):
    if cell == "shell":
        model, tip = shell_builders.strip("shell", 4)
        shell_builders.add_force(model, tip, [0, 0, 1e-3, 0, 0])
    else:
        model = beam(cell=cell)
    energies = fendac.optimize(limited(model, 0.5), tmp_path, analyses=4).history["f1_strain_energy"]
    assert energies[1:].min() < energies[0] and (tmp_path / "design.png").stat().st_size > 10_000


def test_the_graphite_cell_is_stiffer_in_shear_than_crossed_fibres():
    """Two sets of fibres at 45 degrees, each a quarter of the cell, give E/8. No layout passes Voigt's bound."""
    optimum = fendac.optimize(DECKS / "graphite_epoxy_cell.dat", radius=0.06, analyses=30, threads=1)
    modulus = fendac.homogenize(optimum.model).constants["G12"]
    assert modulus == pytest.approx(optimum.results.history["avg_s12"][-1])
    assert 260 / (1 - 0.15**2) / 8 < modulus < (260 / 2.3 + 3 / 2.5) / 2


def test_the_auxetic_cell_has_a_negative_poissons_ratio_by_homogenization():
    optimum = fendac.optimize(DECKS / "auxetic_cell.dat", radius=0.08, threads=1)
    cell = fendac.homogenize(optimum.model)
    assert cell.constants["nu12"] < -0.5 and cell.stiffness[1, 1] > 49.99
    assert optimum.model.groups[0].fractions.mean() < 0.50001
