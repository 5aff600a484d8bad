"""Whatever goes wrong on a rank ends the run with one message."""

import signal
import sys
import time

import pytest

import fendac
from fendac import Controls, Dynamic, Modes, Stage
from tests.support.builders import DECKS, block, cantilever, command, elastic
from tests.support.ranks import HANG, ended, needs_mpi, on_ranks, solved_on, started, written

# A material that fails in its own way on the last rank.
FAULTY = """
import os
from mpi4py import MPI
from fendac.plugins import UserMaterial, isotropic
from fendac.parallel.share import Share

FAULT = os.environ["FAULT"] if MPI.COMM_WORLD.rank == MPI.COMM_WORLD.size - 1 else ""


class Faulty(UserMaterial):
    number, title = 101, "faulty"
    young: float
    poisson: float
    threshold: float
    softening: float

    def stress(self, strain, history, conditions, points):
        if FAULT == "raises" and conditions.time > 0.6:
            raise ZeroDivisionError("a slip")
        if FAULT == "dies" and conditions.time > 0.6:
            os.kill(os.getpid(), 9)
        return strain @ isotropic(self.young, 0.2), history


def _exhausted(*arguments):
    raise MemoryError


if FAULT == "in PETSc":
    Share.reduced = _exhausted
"""


@pytest.fixture
def box(tmp_path):
    return written(cantilever("brick", (12, 6, 6), (2, 1, 1)), tmp_path)


def run_faulty(fault, folder):
    (folder / "faulty.py").write_text(FAULTY, encoding="utf-8")
    with fendac.load_plugin(DECKS / "plugins/damage.py") as plugin:
        model = cantilever(
            "quad", (8, 2), material=plugin.module.Damage(young=1e3, poisson=0, threshold=0, softening=0)
        )
        model.controls = Controls(steps=2, time_step=0.5)
        deck = written(model, folder)
    return on_ranks(2, deck, "-o", folder / "out", "--plugin", folder / "faulty.py", FAULT=fault)


@needs_mpi
def test_an_exception_on_one_rank_is_reported_once_and_the_steps_before_are_kept(tmp_path):
    status, _, errors = run_faulty("raises", tmp_path)
    assert status == 3 and errors.count("fendac: error") == 1 and "ZeroDivisionError: a slip" in errors
    summary = fendac.load(tmp_path / "out").summary
    assert (summary["status"], summary["steps"]) == ("failed", 1)


@needs_mpi
def test_a_rank_that_fails_while_the_others_wait_in_petsc_ends_them(tmp_path):
    status, _, errors = run_faulty("in PETSc", tmp_path)
    assert status != 0 and errors.count("fendac: error") == 1 and "rank 1 has failed: out of memory" in errors


@needs_mpi
def test_a_killed_rank_ends_the_run(tmp_path):
    assert run_faulty("dies", tmp_path)[0] != 0


@needs_mpi
def test_an_element_that_fails_on_a_rank_is_named_as_by_one_process(tmp_path):
    model = block("quad", (8, 1), (8, 1), finite_deformation=True)
    model.restrain(range(model.node_count))
    model.add_load([8, 17], [-2.0, 0.0])
    deck = written(model, tmp_path)
    status, _, errors = on_ranks(3, deck, "-o", tmp_path / "out", "--no-auto-step")
    assert status == 3 and errors.count("group 1, element 8: it has turned inside out") == 1


@needs_mpi
def test_an_interrupt_saves_the_run(tmp_path):
    model = cantilever("quad", (8, 2), material=elastic(density=1.0))
    model.controls = Controls(problem=fendac.Problem.DYNAMIC, steps=99_999, time_step=0.01, output_every=5)
    process = started(2, "-m", "fendac", written(model, tmp_path), "-o", tmp_path / "out")
    limit = time.monotonic() + HANG
    while not (tmp_path / "out/restart.npz").exists() and process.poll() is None and time.monotonic() < limit:
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    assert ended(process)[2].count("fendac: interrupted") == 1
    assert fendac.load(tmp_path / "out").summary["status"] == "interrupted"


@needs_mpi
@pytest.mark.parametrize(
    ("name", "subject"),
    [
        ("roof_truss", "group 1 (truss)"),
        ("tapered_membrane_modes", "MODE 3"),
        ("squeezed_rubber", "contact"),
        ("l_shaped_plate", "the error estimate"),
        ("mbb_beam", "design functionals"),
        ("quenched_rod", "the thermal material of group 1"),
    ],
)
def test_what_ranks_cannot_do_is_refused_by_name(name, subject, tmp_path):
    status, _, errors = on_ranks(2, DECKS / f"{name}.dat", "-o", tmp_path / "out")
    assert status == 2 and f"a run on MPI ranks cannot have {subject}" in errors
    assert not (tmp_path / "out").exists()


@needs_mpi
def test_a_later_stage_is_refused_before_the_first_is_solved(tmp_path):
    model = block("quad", (4, 2), material=elastic(density=1.0))
    model.restrain(model.nodes_at(x1=0))
    model.stages = [Stage(), Stage(procedure=Modes(count=2)), Stage(procedure=Dynamic(beta=0, lumped_mass=True))]
    status, _, errors = on_ranks(2, written(model, tmp_path))
    assert status == 2 and "stage 2: a run on MPI ranks cannot have a mod" in errors
    assert "stage 3: a run on MPI ranks cannot have explicit dynamics" in errors


@needs_mpi
def test_a_loose_body_is_an_error_even_if_its_loads_balance(tmp_path):
    model = block("quad", (4, 2))
    model.add_load([0, 4], [[-1.0, 0.0], [1.0, 0.0]])
    status, _, errors = on_ranks(2, written(model, tmp_path))
    assert status == 2 and "error: the part with nodes 1-15 can" in errors


@needs_mpi
@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run", "missing.dat"], "missing.dat"),
        (["run", "--speed"], "error:"),
        (["run", DECKS / "cook_membrane.dat", "--solver", "skyline"], "'skyline' cannot work on MPI ranks"),
        (["safety", DECKS / "clay_slope.dat"], "'fendac safety' cannot share its work"),
    ],
)
def test_a_bad_command_is_answered_once(words, message):
    status, _, errors = on_ranks(2, *words)
    assert status == 2 and errors.count(message) == 1


@needs_mpi
def test_the_options_of_petsc_pass_through_and_a_misspelt_one_is_named(box, tmp_path):
    results = solved_on(2, box, tmp_path / "out", PETSC_OPTIONS="-ksp_type bcgs -pc_type bjacobi -kps_rtol 1")
    assert results.summary["solver"] == "petsc (bcgs, bjacobi)"
    assert results.summary["warnings"] == ["warning: PETSc has not used the option -kps_rtol"]


@needs_mpi
@pytest.mark.parametrize(
    ("options", "message"),
    [("-pc_type nonesuch", "nonesuch"), ("-ksp_max_it 2", "stopped after 2 iterations (DIVERGED_MAX_IT)")],
)
def test_a_failure_of_petsc_is_put_in_words(options, message, box):
    status, _, errors = on_ranks(2, box, PETSC_OPTIONS=options)
    assert status == 3 and errors.count("fendac: error") == 1 and message in errors and "Traceback" not in errors


@needs_mpi
def test_a_script_gets_the_results_or_the_error_on_every_rank(tmp_path):
    script = f"""
import fendac
from mpi4py import MPI

model = fendac.read({str(DECKS / "cook_membrane.dat")!r})
model.functions[1] = lambda time: 2 * time
shared, alone = fendac.run(model, solver="petsc"), fendac.run(model)
assert abs(shared.displacement - alone.displacement).max() < 1e-8 * abs(alone.displacement).max()
assert shared.frame().cell_data["stress"].any() and "petsc" not in alone.summary["solver"]
try:
    fendac.run({str(DECKS / "roof_truss.dat")!r}, solver="petsc")
except fendac.DeckError:
    open({str(tmp_path)!r} + f"/refused{{MPI.COMM_WORLD.rank}}", "w").close()
"""
    status, _, errors = ended(started(2, "-c", script))
    assert status == 0, errors
    assert sorted(path.name for path in tmp_path.iterdir()) == ["refused0", "refused1"]


@needs_mpi
def test_ranks_with_different_commands_run_their_own(tmp_path):
    first, second = (
        ["-m", "fendac", DECKS / f"{name}.dat", "-o", tmp_path / name] for name in ("roof_truss", "heated_bar")
    )
    assert ended(started(1, *first, ":", "-n", 1, sys.executable, *second))[0] == 0
    assert [fendac.load(path).summary["status"] for path in tmp_path.iterdir()] == ["completed"] * 2


def test_without_the_extra_the_message_says_what_to_install(box, monkeypatch, capsys):
    monkeypatch.setattr("fendac.parallel.ranks.find_spec", lambda name: name == "cloudpickle")
    assert command("run", box, "--solver", "petsc") == 2
    assert "needs mpi4py, petsc4py, pymetis\n  hint: install FENDAC with its extra [mpi]" in capsys.readouterr().err


@pytest.mark.parametrize(("rank", "status"), [("0", 2), ("1", 0)])
def test_under_mpiexec_without_the_extra_only_the_first_rank_speaks(rank, status, box, monkeypatch, capsys):
    from fendac.cli.main import start

    monkeypatch.setattr("fendac.parallel.ranks.find_spec", lambda name: None)
    monkeypatch.setattr("gc.freeze", lambda: None)
    monkeypatch.setenv("PMI_SIZE", "2")
    monkeypatch.setenv("PMI_RANK", rank)
    assert start() == status
    assert ("extra [mpi]" in capsys.readouterr().err) == bool(status)


def test_only_a_run_takes_the_solver(box):
    with pytest.raises(fendac.FendacError, match="serves only `fendac run`"):
        fendac.Simulation(box, solver="petsc")
