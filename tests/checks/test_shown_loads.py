import numpy as np
import pytest

import fendac
from fendac.assembly.loads.shown_loads import shown_loads
from fendac.assembly.system import System
from fendac.cards.diagnostics import Diagnostics
from fendac.checks.stages import check_stage_equations
from fendac.model.functions import TimeTable
from fendac.preparation import Options, prepare
from tests.support.builders import block


def pressed(follows, staged):
    model = block("quad", (1, 1), finite_deformation=True)
    model.restrain(model.nodes_at(x2=0))
    model.functions[2] = TimeTable(times=np.array([0.0, 1.0]), values=np.array([0.0, 3.0]))
    loads = [
        fendac.Pressure(on=np.array([[0, face]]), value=2.0, function=function, follows=follows)
        for face, function in ((1, 0), (2, 2))
    ]
    if staged:
        model.stages = [fendac.Stage(procedure=fendac.Static(), loads=loads)]
    else:
        model.loads = loads
    return shown_loads(prepare(model, Options()).system, 1.0)[0]


@pytest.mark.parametrize("staged", [False, True])
def test_a_following_pressure_is_shown_as_a_dead_one_is(staged):
    dead, following = pressed(False, staged), pressed(True, staged)
    assert dead and dead.keys() == following.keys()
    for number, force in dead.items():
        assert following[number] == pytest.approx(force)


def test_the_stage_at_fault_is_the_one_that_is_drawn():
    model, report = block("quad", (1, 1)), Diagnostics()
    model.restrain(model.nodes_at(x2=0))
    model.stages = [fendac.Stage(procedure=fendac.Static(), changes=own) for own in ([], [fendac.Release()], [])]
    assert not check_stage_equations(model, report, System).model.restraints.any() and report.error_count
