"""`fendac optimize` on ground structures."""

import numpy as np
import pytest

import fendac
from fendac.design.optimization.truss_pruning import MemberLimit
from fendac.design.optimization.truss_sizing import Sizing
from fendac.elements.discrete.truss import Section, TrussGroup
from fendac.elements.discrete.truss_sizing_cards import GroundStructure
from fendac.model.controls import Controls, Problem
from fendac.model.functions import TimeTable
from fendac.model.model import Model
from fendac.preparation import Options, prepare
from tests.support.builders import DECKS, command, ramp

# A bracket of a strut and a tie, whose forces under the load follow from statics.
LENGTHS, FORCES, MODULUS, DENSITY = np.array([4.0, 5.0]), np.array([-8.0, 10.0]), 1000.0, 2.0


def bracket(**limits):
    section = Section(area=1.0, modulus=MODULUS, inertia=0.05, density=DENSITY)
    group = TrussGroup(connectivity=[[0, 2], [1, 2]], materials=[section], sizing=GroundStructure(**limits))
    model = Model(coordinates=[[0, 0], [0, 3], [4, 0]], groups=[group])
    model.restrain([0, 1])
    model.add_load([2], [0, -6.0])
    return model


def ten_bars(**limits):
    model = fendac.read(DECKS / "ten_bar_sizing.dat")
    vars(model.groups[0].sizing).update(limits)
    return model


def areas_of(model, **options):
    optimum = fendac.optimize(model, **options)
    assert optimum.converged
    return optimum.model.groups[0].areas


def euler_area(force, safety):
    return np.sqrt(safety * force * 4.0**2 / (np.pi**2 * MODULUS * 0.05))


@pytest.mark.parametrize(
    ("limits", "areas"),
    [
        ({"stress": 4.0}, [2.0, 2.5]),
        ({"stress": 0.004}, [2000, 2500]),
        ({"stress": 40.0, "buckling_safety": 3.0}, [euler_area(8, 3), 0.25]),
        ({"compliance": 0.1}, np.abs(FORCES) * (np.abs(FORCES) @ LENGTHS) / (MODULUS * 0.1)),
        ({"mass": 5.0}, np.abs(FORCES) * 5.0 / (DENSITY * np.abs(FORCES) @ LENGTHS)),
        ({"stress": 4.0, "variables": np.array([0, 0])}, [2.5, 2.5]),
        ({"mass": 99.0, "compliance": 1.0, "stress": 4.0, "buckling_safety": 1.0, "members": 2}, [2.0, 2.5]),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, dict) else "",
)
def test_each_limit_sizes_a_bracket_as_statics_says(limits, areas):
    np.testing.assert_allclose(areas_of(bracket(**limits)), areas, rtol=2e-3)


def test_every_step_is_a_load_state():
    """The second state lifts the load, and so buckles the tie."""
    model = bracket(stress=40.0, buckling_safety=3.0)
    model.functions[1], model.controls = TimeTable(times=[0, 2, 3], values=[0, 1, -0.5]), Controls(steps=3)
    np.testing.assert_allclose(areas_of(model), [euler_area(8, 3), euler_area(5, 3) * 5 / 4], rtol=2e-3)


def test_the_gradients_of_every_limit_match_differences():
    model = ten_bars(mass=2000.0, compliance=1e6, buckling_safety=2.0, variables=np.array([0, 1, 0, 1, *[-1] * 6]))
    model.groups[0].materials[0].inertia = 50.0
    model.restrain([2], [0])
    model.functions[2], model.controls = ramp(2.0), Controls(steps=2)
    model.add_load([2, 5], [[-0.3, 0], [2e4, 3e4]], case=2)
    problem = Sizing(prepare(model, Options()), None)
    point, direction = np.random.default_rng(0).uniform(0.5, 2, (2, 8))
    above, below = (problem.evaluate(point + step * direction).values for step in (1e-6, -1e-6))
    assert len(above) == 1 + 1 + 2 * (1 + 10 + 10)
    np.testing.assert_allclose(problem.evaluate(point).gradients @ direction, (above - below) / 2e-6, atol=1e-6)


def test_the_least_area_is_a_hundredth_of_the_sections_unless_it_is_given():
    assert areas_of(ten_bars()).min() == pytest.approx(0.1)
    assert areas_of(ten_bars(), minimum=0.5).min() == pytest.approx(0.5)


def test_a_plain_run_reads_back_the_areas_and_finds_the_allowable_stress(tmp_path):
    deck = tmp_path / "truss.dat"
    fendac.write(ten_bars(members=6, variables=np.array([-1, -1, -1, -1, 0, 0, -1, -1, -1, -1])), deck)
    assert command("optimize", deck, "-q") == 0
    assert deck.with_suffix(".design.csv").read_text().startswith("group,element,area\n1,1,")
    cells = fendac.run(deck).frame().cell_data
    kept = cells["area"] > 1e-3
    assert kept.sum() == 6
    np.testing.assert_allclose(np.abs(cells["axial_stress"][kept]), 25000, rtol=1e-4)
    assert "guess: in sizing a truss, the mass is minimized" in (tmp_path / "truss.results/listing.txt").read_text()


def test_a_search_may_start_from_areas_below_the_least():
    model = bracket(stress=4.0)
    model.groups[0].areas = np.array([1e-9, 3.0])
    np.testing.assert_allclose(areas_of(model), [2.0, 2.5], rtol=2e-3)


def test_dropped_bars_stay_dropped_when_the_search_resumes(tmp_path):
    """How many analyses come before the first drop depends on round-off, so the drop itself stops the search."""
    rows = []

    def stop_at_the_first_drop(row):
        rows.append(row)
        if row["members"] < 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fendac.optimize(ten_bars(members=6), tmp_path, progress=stop_at_the_first_drop)
    members = fendac.optimize(ten_bars(members=6), tmp_path, resume=True).history["members"]
    assert members[len(rows)] == rows[-1]["members"] < 10
    assert members[-1] == 6


def test_a_search_cut_short_outside_its_limits_says_to_resume():
    with pytest.raises(fendac.SolutionError, match="(?s)keeps 10 bars.*resume the search"):
        fendac.optimize(ten_bars(members=6), analyses=3)


@pytest.mark.parametrize("loads", [[5, 1, 1 + 1e-12], [5, 1 + 1e-12, 1], [5, 1e-16, 0], [5, 0, 1e-16]])
def test_round_off_does_not_pick_the_bar_to_drop(loads):
    limit, none = MemberLimit(np.arange(3), np.zeros(3, int), {0: 2}), np.zeros(3, bool)
    assert limit.narrowed(none, np.array(loads), none, lambda dropped: True).tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("limits", "said"),
    [({"members": 1, "stress": 4.0}, "keeps 2 bars, against MEMBERS = 1"), ({"mass": 1, "stress": 4.0}, "its limit")],
)
def test_limits_that_cannot_be_met_are_named(limits, said):
    with pytest.raises(fendac.SolutionError, match=said):
        fendac.optimize(bracket(**limits))


@pytest.mark.parametrize(
    ("limits", "section", "said"),
    [
        ({}, {}, "are all 0"),
        ({"stress": 1.0}, {"density": 0.0}, "RHO is 0"),
        ({"stress": 1.0}, {"area": 0.0}, "AREA is 0"),
        ({"buckling_safety": 2.0}, {"inertia": 0.0}, "SAFETY is set, but I is 0"),
    ],
)
def test_data_that_cannot_be_sized_draw_a_warning_from_check_and_an_error_from_optimize(
    limits, section, said, tmp_path, capsys
):
    model = bracket(**limits)
    vars(model.groups[0].materials[0]).update(section)
    model.groups.append(TrussGroup(connectivity=[[0, 2], [1, 2]], materials=[Section(area=1.0, modulus=1.0)]))
    fendac.write(model, tmp_path / "a.dat")
    for name, status, severity in (("check", 0, "warning"), ("optimize", 2, "error")):
        assert command(name, tmp_path / "a.dat") == status
        lines = capsys.readouterr().err.splitlines()
        assert any(line.startswith(str(tmp_path)) and f": {severity}: " in line and said in line for line in lines)


def test_what_sizing_cannot_do_is_refused_by_name():
    with pytest.raises(fendac.DeckError, match="MEMBERS is 2.5"):
        fendac.run(bracket(stress=1.0, members=2.5))
    with pytest.raises(fendac.FendacError, match="radius filters volume fractions"):
        fendac.optimize(bracket(stress=1.0), radius=1.0)
    model = bracket(stress=1.0)
    model.controls.problem = Problem.DYNAMIC
    with pytest.raises(fendac.DeckError, match="needs ITYPE 1"):
        fendac.optimize(model)
    model = bracket(stress=1.0)
    model.load_cases.clear()
    with pytest.raises(fendac.SolutionError, match="carry no load"):
        fendac.optimize(model)


@pytest.mark.parametrize(
    ("cards", "limits"),
    [
        ("0\n0\n25000\n0\n6\n", (0, 0, 25000, 0, 6)),
        ("\n0. 0.\n25000. 2. 0\n\n", (0, 0, 25000, 2, 0)),
        ("    0\n9. 8. 7. 6. 5\n    0\n", (9, 8, 7, 6, 5)),
        ("    0\n9.\n8.\n7.\n6.\n5\n", (9, 8, 7, 6, 5)),
        ("0\n0\n25000\n0\n0\n0\n", None),
        ("1. 2. 3. 4.\n", None),
        ("1. 2. 3.\n4. 5. 6.\n", None),
    ],
)
def test_zeros_among_the_limits_are_told_from_those_that_end_a_list(cards, limits, tmp_path):
    text = (DECKS / "ten_bar_sizing.dat").read_text()
    (tmp_path / "a.dat").write_text(text[: text.index("\n! Limits")] + cards)
    if limits is None:
        with pytest.raises(fendac.DeckError, match="expected 5 sizing limits"):
            fendac.read(tmp_path / "a.dat")
    else:
        read = fendac.read(tmp_path / "a.dat").groups[0].sizing
        assert (read.mass, read.compliance, read.stress, read.buckling_safety, read.members) == limits
