"""What a job in stages writes, on bars and blocks whose states have closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fendac
from fendac import Add, Force, Harmonic, Modes, Remove, ResetDisplacement, Stage, Static, Support
from fendac.analysis.observer import Observer
from fendac.elements.thermal.laplacian import Conductor, LaplacianGroup
from fendac.model.histories import NodeHistory, SetHistory, SetQuantity
from fendac.output.fields.vtk import read_pvd, read_vtu
from fendac.pipeline import execute
from fendac.preparation import Options
from fendac.report.page import write_report
from tests.support import builders, shell_builders

K = 400.0  # the stiffness of one bar


def pull(value):
    return Force(on=[1], direction="x1", value=value)


def static(*changes, loads=(), name=""):
    return Stage(name=name, procedure=Static(steps=2), changes=list(changes), loads=list(loads))


def two_bars(*stages):
    """Side by side, between nodes 10 and 30."""
    model = builders.bar()
    group = replace(model.groups[0], connectivity=[[0, 1], [0, 1]], material_index=[], labels=np.array([7, 9]))
    total = SetHistory(name="wall force", on=[0], direction="x1", quantity=SetQuantity.REACTION)
    histories = {"histories": [NodeHistory(node=1, direction=0)], "set_histories": [total]}
    return replace(model, groups=[group], node_labels=np.array([10, 30]), stages=list(stages), **histories)


def sequence():
    modes = Stage(procedure=Modes(count=1))
    return two_bars(static(loads=[pull(8)]), modes, static(ResetDisplacement(), Remove(on=[0]), name="cut"), modes)


def check_sequence(results):
    loaded, first, cut, second = results.stages
    assert_allclose([loaded.displacement[1, 0], cut.displacement[1, cut.column("x1")]], [4 / K, 4 / K])
    assert_allclose(loaded.history["n30_d1"] * K, [0, 2, 4])
    assert_allclose(cut.history["n30_d1"] * K, [2, 4])
    assert_allclose(cut.loads[:, 0], [0, 8])
    assert_allclose(cut.history["time"], [1.5, 2])
    assert_allclose(loaded.history["wall force"], [0, -4, -8])
    assert_allclose([*first.eigenvalues, *second.eigenvalues, *results.eigenvalues], 3 * K / 3)
    assert not len(cut.eigenvalues) and not len(cut.modes) and "omega" not in cut.history
    assert_array_equal(results.history["stage"], [1, 1, 1, 2, 3, 3, 4])
    assert_array_equal(cut.node_labels, [10, 30])
    assert_array_equal(results.element_labels, [7, 9])
    assert [stage.frame().cell_data["element"].tolist() for stage in results.stages] == [[7, 9], [7, 9], [9], [9]]
    assert_allclose(cut.frame().point_data["displacement"][1, 0], 4 / K)
    assert [stage["name"] for stage in results.summary["stages"]] == ["", "", "cut", ""]


def test_each_stage_has_its_own_results(tmp_path):
    check_sequence(fendac.run(sequence()))
    check_sequence(fendac.run(sequence(), tmp_path))
    check_sequence(fendac.load(tmp_path))
    assert [time for time, _ in read_pvd(tmp_path / "fields.pvd")][-1] == 2
    assert read_pvd(tmp_path / "fields_stage4.pvd") == [(1, "fields/stage4_mode_000001.vtu")]
    assert "Stage 3 (cut): static" in (tmp_path / "listing.txt").read_text()
    assert "<option>3: cut</option>" in write_report(tmp_path).read_text()
    fendac.run(builders.bar(), tmp_path)
    assert not list(tmp_path.rglob("*stage*"))


@pytest.mark.parametrize("stage", [1, 2, 3])
def test_stages_outlive_a_kill(tmp_path, stage):
    class Kill(Observer):
        def begin_stage(self, job):
            if job.stage.index == stage:
                raise MemoryError

    with pytest.raises(MemoryError):
        fendac.run(sequence(), tmp_path, observers=[Kill()])
    model = sequence()
    model.controls = replace(model.controls, restart=True)
    fendac.run(model, tmp_path)
    check_sequence(fendac.load(tmp_path))
    assert fendac.load(tmp_path).stages[0].summary["iterations"] > 0


def test_perturbations_alone_and_a_lost_stage(tmp_path):
    stages = Stage(procedure=Modes(count=1)), Stage(procedure=Harmonic(first=0, last=10, steps=2), loads=[pull(8)])
    results = fendac.run(two_bars(*stages), tmp_path)
    assert_allclose(results.stages[1].history["n30_d1_re"], 8 / (2 * K - 2 * np.array([0, 10]) ** 2))
    assert read_pvd(tmp_path / "fields.pvd") == read_pvd(tmp_path / "fields_stage2.pvd")
    assert write_report(tmp_path).exists()
    (tmp_path / "results_stage1.npz").unlink()
    with pytest.raises(fendac.FendacError, match="stage 1 are missing"):
        _ = fendac.load(tmp_path).stages


def test_energy_runs_on_through_an_added_element():
    model = two_bars(static(Remove(on=[0]), loads=[pull(8)]), Stage(procedure=Modes(count=1)))
    model.stages.append(static(Add(on=[0]), loads=[pull(16)]))
    history = fendac.run(model, energy=True).history
    stored = (12**2 + 4**2) / (2 * K)
    assert_allclose([history["stored_energy"][-1], history["external_work"][-1]], stored)
    assert abs(history["energy_error"][-1]) < 1e-12


def test_the_data_check_describes_every_stage(tmp_path):
    results = execute(sequence(), tmp_path, Options(only_check=True))
    assert results._tables["stages"]["elements"] == [2, 2, 1, 1]
    assert results._tables["stage 3 (cut): load resultants, at its end"]["x1"] == [8]
    assert len(results.frame_times) == 4
    assert "<option>stage 3</option>" in write_report(tmp_path).read_text()


@pytest.mark.parametrize("name", ["a,b", "=1+1", "", "two\nlines", "time", "n30_d1", "wall force", "x_im"])
def test_a_history_needs_a_safe_name_of_its_own(name):
    model = two_bars(static())
    model.set_histories.append(SetHistory(name=name, on=[1], direction="x1"))
    with pytest.raises(fendac.DeckError, match="name"):
        fendac.run(model)


def layers(*changes):
    """Three layers that are stretched along their length, with no Poisson effect."""
    points, cells = fendac.grid([2, 3], [2, 3])
    materials = [builders.elastic(young, 0.0) for young in (100.0, 300.0)]
    group = fendac.QuadGroup(connectivity=cells, materials=materials, material_index=[0, 0, 1, 1, 1, 1])
    model = fendac.Model(coordinates=points, groups=[group])
    model.controls = replace(model.controls, averages=True, estimate_error=True)
    model.restrain(model.nodes_at(x1=0))
    model.stages = [static(Support(on=model.nodes_at(x1=2), directions=["x1"], value=0.02)), static(*changes)]
    return model


def test_stress_is_not_averaged_across_materials_or_with_absent_elements(tmp_path):
    results = fendac.run(layers(Remove(on=[4, 5])), tmp_path)
    parted = read_vtu(tmp_path / read_pvd(tmp_path / "unaveraged.pvd")[-1][1])
    assert_allclose(parted.point_data["stress"][parted.cells.connectivity, 0], [1] * 8 + [3] * 8)
    assert_array_equal(parted.point_data["node"], [*range(1, 13), 4, 5, 6])
    assert_allclose(results.frame().point_data["stress"][:9, 0], np.repeat([1, 2, 3], 3))
    assert_allclose([stage.history["avg_s11"][-1] for stage in results.stages], [7 / 3, 2])
    assert results.summary["error_estimate"]["relative"] < 1e-9
    assert write_report(tmp_path).exists()


def test_a_part_that_a_removal_cuts_loose_is_named_by_its_labels():
    model = layers(Remove(on=[2, 3]), fendac.Release(on=[6, 9], directions=["x2"]))
    model.node_labels = np.arange(12) + 101
    with pytest.raises(fendac.DeckError, match=r"stage 2.*nodes 107-112 can slide along x2"):
        fendac.run(model)


def test_the_support_check_knows_that_a_plate_turns_about_its_hinge():
    model = shell_builders.flat("plate")
    model.restrain(model.nodes_at(x1=0), ["x1", "x2", "x3"])
    model.stages = [static()]
    with pytest.raises(fendac.DeckError, match="can turn about x2"):
        fendac.run(model)


def test_a_solid_and_a_conductor_share_their_nodes(tmp_path):
    class HeatGroup(LaplacianGroup):
        def direction_names(self, context):
            return ["temperature"]

    points, cells = fendac.grid([2, 1], [2, 1])
    conductor = HeatGroup(connectivity=cells, materials=[Conductor(k11=1.0, k22=1.0)])
    solid = fendac.QuadGroup(connectivity=cells, materials=[builders.elastic(100.0, 0.0, density=2.0)])
    model = fendac.Model(coordinates=points, groups=[conductor, solid])
    model.restrain(model.nodes_at(x1=0), ["x1", "x2", "temperature"])
    model.stages = [static(Support(on=model.nodes_at(x1=2), directions=["x1", "temperature"], value=0.5))]
    assert "conducts no heat" in fendac.run(model).summary["warnings"][0]
    model.stages[0].procedure = fendac.SteadyHeat(coupled=True)
    results = fendac.run(model, tmp_path)
    assert not results.summary["warnings"]
    assert_allclose(results.temperature, points[:, 0] / 4, atol=1e-12)
    fields = results.frame().point_data
    assert_allclose([fields["temperature"], fields["displacement"][:, 0]], [points[:, 0] / 4] * 2, atol=1e-12)
    assert execute(model, None, Options(only_check=True))._tables["stage 1: element groups"]["mass"][
        1
    ] == pytest.approx(4)
    assert write_report(tmp_path).exists()


@pytest.mark.parametrize("labels", [[5, 5], [1], [1.5, 2], [1, 2**31]])
def test_labels_are_distinct_whole_numbers(labels):
    with pytest.raises(fendac.DeckError, match="node_labels"):
        fendac.run(replace(builders.bar(), node_labels=np.array(labels)))
