"""Time integration, on one mass and one spring, where the answers are known."""

import numpy as np
import pytest

import fendac
from fendac.checks.critical_time_step import critical_step
from fendac.model.controls import Prescribed, Problem
from fendac.model.dynamics import DriftCorrection, Rayleigh
from fendac.model.functions import Sinusoid, TimeTable
from fendac.model.histories import NodalQuantity, NodeHistory
from fendac.preparation import Options, prepare
from tests.support.builders import bar, ramp

OMEGA = 10.0


def oscillator(**controls):
    """A lumped mass of 1 on a stiffness of 100, with every history of its base and of its mass."""
    model = bar(modulus=OMEGA**2, density=2, **{"problem": Problem.DYNAMIC, "lumped_mass": True} | controls)
    model.histories = [NodeHistory(node=n, direction=0, quantity=kind) for n in (0, 1) for kind in NodalQuantity]
    return model


def released(**controls):
    model = oscillator(**controls)
    model.initial_displacement, model.initial_velocity = np.array([[0.0], [1]]), np.array([[0.0], [5]])
    return model


@pytest.mark.parametrize(
    ("alpha", "beta", "order"), [(0.5, 0.25, 2), (0.5, 1 / 6, 2), (0.5, 0, 2), (0.6, 0.3025, 1), (0.6, 0, 1)]
)
def test_newmark_converges_at_its_order(alpha, beta, order):
    errors = []
    for steps in (200, 400):
        history = fendac.run(released(alpha=alpha, beta=beta, steps=steps, time_step=0.5 / steps)).history
        phase = OMEGA * history["time"]
        errors.append(np.abs(history["n2_d1"] - np.cos(phase) - 0.5 * np.sin(phase)).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.1)


def test_the_trapezoidal_rule_keeps_the_energy_at_any_step():
    history = fendac.run(released(steps=20, time_step=3.0)).history
    assert history["n2_a1"][0] == pytest.approx(-100)
    assert history["n2_v1"] ** 2 + 100 * history["n2_d1"] ** 2 == pytest.approx(125)
    assert history["n2_f1"] == pytest.approx(100 * history["n2_d1"])


@pytest.mark.parametrize("beta", [0.25, 0])
@pytest.mark.parametrize("frequencies", [(OMEGA, 50), (2, OMEGA)])
def test_rayleigh_damping_has_its_ratio_at_both_frequencies(frequencies, beta):
    model = released(steps=1000, time_step=5e-4, beta=beta)
    model.damping = [Rayleigh(ratio=0.05, first_frequency=frequencies[0], second_frequency=frequencies[1])]
    history = fendac.run(model).history
    time, damped = history["time"], OMEGA * np.sqrt(1 - 0.05**2)
    exact = np.exp(-0.5 * time) * (np.cos(damped * time) + 5.5 / damped * np.sin(damped * time))
    assert history["n2_d1"] == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize("beta", [0.25, 0])
@pytest.mark.parametrize("kind", list(Prescribed))
def test_base_motion_gives_one_response_however_it_is_prescribed(kind, beta):
    """The base follows sin(4 t)."""
    model = oscillator(steps=500, time_step=1e-3, prescribed=kind, beta=beta)
    order = kind.value - 1
    model.add_load([0], [1])
    model.functions[1] = Sinusoid(amplitude=4.0**order, frequency=4.0, phase=order * np.pi / 2)
    model.initial_velocity = np.array([[4.0], [0]])
    history = fendac.run(model).history
    time = history["time"]
    assert history["n1_d1"] == pytest.approx(np.sin(4 * time), abs=1e-4)
    assert history["n1_a1"] == pytest.approx(-16 * np.sin(4 * time), abs=1e-3)
    assert history["n2_d1"] == pytest.approx((np.sin(4 * time) - 0.4 * np.sin(10 * time)) / 0.84, abs=2e-4)


def test_a_consistent_mass_feels_the_acceleration_of_its_base():
    """Relative to the base, (2/3) x'' + 100 x = -1."""
    model = oscillator(steps=400, time_step=1e-3, lumped_mass=False, prescribed=Prescribed.ACCELERATION)
    model.add_load([0], [1])
    history = fendac.run(model).history
    exact = (np.cos(150**0.5 * history["time"]) - 1) / 100
    assert history["n2_d1"] - history["n1_d1"] == pytest.approx(exact, abs=1e-6)


def test_a_static_model_integrates_a_prescribed_velocity():
    model = bar(steps=4, time_step=0.5, prescribed=Prescribed.VELOCITY)
    model.add_load([0], [3])
    model.functions[1] = ramp(2, 2)
    assert fendac.run(model).displacement[:, 0] == pytest.approx([6, 6])


@pytest.mark.parametrize(
    ("correction", "velocity", "displacement"),
    [
        ({"velocity_rate": 0.5}, 1, 1 + 0.1 / 2),
        ({"velocity_shift": 0.5, "step": 5}, 1, 1 - 0.5),
        ({"displacement_rate": 0.25}, 2, 1 - 0.5),
        ({"displacement_shift": 0.25, "step": 5}, 2, 1 - 0.5),
    ],
)
def test_stabiliz_takes_drift_off_an_integrated_motion(correction, velocity, displacement):
    """Uncorrected, an acceleration of 2 reaches a velocity of 2 and a displacement of 1."""
    model = oscillator(steps=10, time_step=0.1, prescribed=Prescribed.ACCELERATION)
    model.add_load([0], [2])
    model.drift_corrections = [DriftCorrection(**correction)]
    results = fendac.run(model)
    shortfall = 0.5 if "velocity_rate" in correction else 0
    assert (results.velocity[0, 0], results.displacement[0, 0]) == pytest.approx((velocity, displacement - shortfall))


def test_lcast_scales_each_step_by_its_value_at_the_start():
    model = bar(steps=3, time_step=0.5, step_function=2)
    model.functions = {1: ramp(), 2: TimeTable(times=[0, 10], values=[1, 11])}
    assert fendac.run(model).history["time"] == pytest.approx([0, 0.5, 1.25, 2.375])


def test_a_run_starts_at_tim_and_ends_at_tmax():
    model = bar(steps=50, time_step=0.4, start_time=1, end_time=2)
    model.add_load([1], [400])
    model.functions[1] = ramp(10, 10)
    results = fendac.run(model)
    assert results.history["time"] == pytest.approx([1, 1.4, 1.8, 2])
    assert results.displacement[1, 0] == pytest.approx(2)


def test_a_changing_step_keeps_the_trapezoidal_rule_conservative():
    model = released(steps=12, time_step=0.05, step_function=1)
    model.functions[1] = TimeTable(times=[0, 1], values=[1, 4])
    history = fendac.run(model).history
    assert history["n2_v1"] ** 2 + 100 * history["n2_d1"] ** 2 == pytest.approx(125)


@pytest.mark.parametrize(("beta", "lumped", "expected"), [(0, True, 1), (0, False, 3**-0.5), (1 / 6, True, 3**0.5)])
def test_the_critical_step_of_a_bar(beta, lumped, expected):
    """In units of the time that a wave takes to cross one element."""
    model = bar(60, 60, modulus=1, density=1, problem=Problem.DYNAMIC, beta=beta, lumped_mass=lumped, time_step=0.1)
    assert critical_step(prepare(model, Options()).system) == pytest.approx(expected, rel=0.01)


def test_an_unstable_run_is_warned_of_and_stops_before_writing_nan(tmp_path):
    with pytest.raises(fendac.SolutionError, match="growing without bound at node 2"):
        fendac.run(released(beta=0, steps=2000, time_step=0.3), tmp_path)
    results = fendac.load(tmp_path)
    assert results.summary["status"] == "failed"
    assert any("critical step of about 0.2" in warning for warning in results.summary["warnings"])
    assert all(np.isfinite(column).all() for column in results.history.values())


def test_a_massless_node_takes_a_backward_euler_first_step():
    model = bar(2, density=0, problem=Problem.DYNAMIC, steps=3, time_step=0.1)
    model.add_load([2], [4])
    assert fendac.run(model).displacement[:, 0] == pytest.approx([0, 0.005, 0.01])


def test_output_comes_every_idump_steps_and_at_the_last(tmp_path):
    assert fendac.run(released(steps=7, output_every=3), tmp_path).frame_times == [3, 6, 7]
