"""Any number of ranks gives the answers of one process."""

from dataclasses import replace

import numpy as np
import pytest

import fendac
from fendac import (
    Absorbing,
    Add,
    ChangeMaterial,
    Controls,
    Damping,
    DistributingCoupling,
    Dynamic,
    Equation,
    Force,
    Gravity,
    GroundAcceleration,
    LocalAxes,
    Pressure,
    Remove,
    RigidBody,
    SetHistory,
    SetQuantity,
    Stage,
    Static,
    Support,
    Traction,
)
from tests.support.builders import DECKS, at, block, cantilever, command, elastic, faces_at, ramp
from tests.support.ranks import assert_same, needs_mpi, on_ranks, solved_on, written
from tests.support.tied_blocks import gripped, joined

pytestmark = needs_mpi
SQUARE = """\
*NODE
1, 0, 0
2, 1, 0
3, 1, 1
4, 0, 1
*ELEMENT, TYPE=CPS3, ELSET=ALL
1, 1, 2, 3
2, 1, 3, 4
*MATERIAL, NAME=STEEL
*ELASTIC
1000, 0.3
*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL
*BOUNDARY
1, 1, 2
4, 1, 2
*STEP
*STATIC
*CLOAD
3, 1, 1.
*END STEP
"""


def steel():
    return fendac.J2Plasticity(moduli=fendac.isotropic(1000, 0.3), yield_stress=2.0, hardening=100.0, density=1.0)


def elastic_box():
    return cantilever("brick", (14, 8, 8), (4, 1, 1), jitter=0.2)


def plastic_box(steps=4):
    model = cantilever("brick", (12, 4, 4), (4, 1, 1), force=0.2, material=steel())
    model.controls = Controls(steps=steps, time_step=0.25, averages=True)
    model.groups[0].histories = [fendac.ElementHistory(element=element, quantity=1) for element in (0, 180)]
    return model


def dug_and_filled():
    """In its second stage whole ranks have no elements."""
    model = block("quad8", (6, 12), (2, 4), steel())
    top = np.flatnonzero(model.coordinates[model.groups[0].connectivity, 1].min(axis=1) >= 1)
    model.restrain(at(model, x2=0))
    model.restrain(at(model, x1=0), ["x1"])
    model.set_histories = [SetHistory(name="base", on=at(model, x2=0), direction="x2", quantity=SetQuantity.REACTION)]
    model.stages = [
        Stage(procedure=Static(steps=2), loads=[Gravity(acceleration=(0, -0.65))]),
        Stage(changes=[Remove(on=top)]),
        Stage(changes=[Add(on=top), ChangeMaterial(on=top, material=elastic(500, density=0.5))]),
        Stage(procedure=Dynamic(steps=4, duration=0.2), loads=[Force(on=at(model, x2=4), direction="x1", value=1e-3)]),
    ]
    return model


def shaken():
    model = block("tetra10", (2, 2, 4), (1, 1, 3), elastic(density=2.0))
    model.restrain(at(model, x3=0))
    loads = [
        GroundAcceleration(vector=(1, 0, 0), function=1),
        Damping(ratio=0.05, hertz=(1, 5)),
        Absorbing(on=faces_at(model, x1=1)),
    ]
    model.stages = [Stage(procedure=Dynamic(steps=6, duration=0.6, hht_alpha=-0.1), loads=loads)]
    return model


def bent_far():
    model = block("quad9", (10, 2), (10, 1), finite_deformation=True)
    model.restrain(at(model, x1=0))
    model.stages = [
        Stage(procedure=Static(steps=3), loads=[Pressure(on=faces_at(model, x2=1), value=0.2, follows=True)])
    ]
    return model


def tied():
    model = joined(block("brick", (3, 2, 2)), block("tetra10", (2, 3, 3)))
    model.restrain(model.nodes_at(x1=0))
    model.stages = [Stage(loads=[Traction(on="end", vector=(1, 0.2, 0))])]
    return model


def gripped_by(kind):
    model = gripped([4.5, 0, 0], counts=(6, 2, 2))
    model.constrain(kind(on="end", reference="grip"))
    loads = [Force(on="grip", direction="r1", value=1.0)]
    model.stages = [Stage(changes=[Support(on="grip", directions=("x2",), value=0.01)], loads=loads)]
    return model


def skewed_and_linked():
    model = cantilever("triangle6", (8, 3), (4, 1))
    first, second = at(model, x1=2, x2=0)[0], at(model, x1=3, x2=1)[0]
    model.constrain(Equation(terms=((int(first), "x2", 1.0), (int(second), "x2", -0.5))))
    model.local_axes.append(LocalAxes(on=at(model, x1=1, x2=0), first=(1, 1, 0), second=(-1, 1, 0)))
    model.restrain(at(model, x1=1, x2=0), ["x1"])
    return model


MODELS = {
    "elastic": elastic_box,
    "plastic": plastic_box,
    "staged": dug_and_filled,
    "dynamic": shaken,
    "follower": bent_far,
    "tie": tied,
    "rigid body": lambda: gripped_by(RigidBody),
    "coupling": lambda: gripped_by(DistributingCoupling),
    "equation": skewed_and_linked,
    "fewer elements than ranks": lambda: cantilever("quad", (1, 1), (1, 1)),
}


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("name", MODELS)
def test_ranks_give_the_answers_of_one_process(name, count, tmp_path):
    deck = written(MODELS[name](), tmp_path)
    alone, shared = fendac.run(deck), solved_on(count, deck, tmp_path / "out")
    assert_same(shared, alone)
    assert shared.summary["warnings"] == alone.summary["warnings"]
    assert shared.summary["solver"].startswith("petsc") and "gamg" in shared.summary["solver"]
    if name == "plastic":
        assert np.abs(alone.frame().cell_data["plastic_strain"]).max() > 1e-3


@pytest.mark.parametrize("count", [1, 3])
def test_a_distorted_patch_in_tension_has_the_exact_answer(count, tmp_path):
    model = block("brick", (9, 9, 9), jitter=0.2)
    for axis in ("x1", "x2", "x3"):
        model.restrain(model.nodes_at(**{axis: 0}), [axis])
    model.stages = [Stage(loads=[Pressure(on=faces_at(model, x1=1), value=-5.0)])]
    results = solved_on(count, written(model, tmp_path), tmp_path / "out")
    assert results.displacement == pytest.approx(model.coordinates * [5e-3, -1.25e-3, -1.25e-3], abs=1e-11)
    assert results.frame().cell_data["stress"] == pytest.approx(np.tile([5, 0, 0, 0, 0, 0], (729, 1)), abs=1e-7)


@pytest.mark.parametrize("name", ["fibre_cell", "lined_tunnel", "earth_dam"])
def test_an_example_is_solved_as_by_one_process(name, tmp_path):
    alone = fendac.run(DECKS / f"{name}.dat")
    shared = solved_on(2, DECKS / f"{name}.dat", tmp_path)
    assert shared.displacement == pytest.approx(alone.displacement, abs=1e-8 * np.abs(alone.displacement).max())


def test_a_limit_is_found_although_multigrid_fails_near_it(tmp_path):
    alone, shared = fendac.run(DECKS / "prandtl_footing.dat"), solved_on(2, DECKS / "prandtl_footing.dat", tmp_path)
    assert (shared.summary["status"], shared.summary["time"]) == (alone.summary["status"], alone.summary["time"])
    assert shared.summary["solver"] == "petsc (then a factor on rank 0)"


def test_renumbered_equations_are_shared_out_anew(tmp_path):
    model = cantilever("quad", (20, 3), (20, 3))
    model.controls = Controls(renumber=-1)
    deck = written(model, tmp_path)
    assert_same(solved_on(2, deck, tmp_path / "out"), fendac.run(deck))


def test_hanging_nodes_follow_their_masters_across_ranks(tmp_path):
    assert command("refine", DECKS / "l_shaped_plate.dat", "-o", tmp_path / "fine.dat", "-q") == 0
    model = fendac.read(tmp_path / "fine.dat")
    model.controls = replace(model.controls, estimate_error=False)
    assert len(model.hanging_nodes)
    deck = written(model, tmp_path)
    assert_same(solved_on(3, deck, tmp_path / "out"), fendac.run(deck))


@pytest.mark.parametrize("counts", [(2, 3), (3, 0), (0, 2)], ids=str)
def test_a_restart_may_change_the_number_of_ranks(counts, tmp_path):
    """0 stands for a plain run."""
    half = plastic_box(steps=3)
    rest = replace(half, controls=replace(half.controls, steps=1, restart=True))
    for count, model in zip(counts, (half, rest), strict=True):
        deck = written(model, tmp_path)
        results = solved_on(count, deck, tmp_path / "out") if count else fendac.run(deck, tmp_path / "out")
    assert_same(results, fendac.run(plastic_box()))


def test_stages_go_on_from_a_restart_on_other_ranks(tmp_path):
    whole = dug_and_filled()
    solved_on(3, written(replace(whole, stages=whole.stages[:3]), tmp_path), tmp_path / "out")
    rest = replace(whole, controls=replace(whole.controls, restart=True))
    results, alone = solved_on(2, written(rest, tmp_path), tmp_path / "out"), fendac.run(whole)
    assert results.displacement == pytest.approx(alone.displacement, abs=1e-8 * np.abs(alone.displacement).max())


def test_energies_and_threads_work_on_ranks(tmp_path):
    deck = written(plastic_box(), tmp_path)
    shared, alone = solved_on(2, deck, tmp_path / "out", "--energy", "--threads", 2), fendac.run(deck, energy=True)
    for name in ("stored_energy", "dissipated_energy", "external_work"):
        assert shared.history[name] == pytest.approx(alone.history[name], abs=1e-8 * alone.history["external_work"][-1])


def test_the_material_of_a_plug_in_reaches_every_rank(tmp_path):
    with fendac.load_plugin(DECKS / "plugins/damage.py") as plugin:
        material = plugin.module.Damage(young=1000, poisson=0.2, threshold=1e-3, softening=1.0)
        model = cantilever("quad", (8, 4), (2, 1), force=0.12, material=material)
        model.functions[1] = ramp()
        deck = written(model, tmp_path)
        alone = fendac.run(deck)
    assert alone.frame().cell_data["damage"].max() > 0.01
    assert_same(solved_on(2, deck, tmp_path / "out", "--plugin", DECKS / "plugins/damage.py"), alone, 1e-7)


def test_a_keyword_input_is_checked_and_run_once(tmp_path):
    (deck := tmp_path / "square.inp").write_text(SQUARE, encoding="utf-8")
    status, printed, _ = on_ranks(2, "check", deck, "-o", tmp_path)
    assert status == 0 and printed.count("results are in") == 1
    status, printed, _ = on_ranks(2, deck, "-o", tmp_path, "--report")
    assert status == 0 and printed.count("solver: petsc") == 1 and (tmp_path / "report.html").is_file()
