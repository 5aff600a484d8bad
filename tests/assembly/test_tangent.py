import numpy as np
import pytest

from fendac.materials.material import Conditions
from fendac.preparation import Options, prepare
from tests.support.builders import at, cantilever
from tests.support.material_specimens import PLASTIC, j2


@pytest.mark.parametrize("options", [{}, {"mean_dilatation": True}, {"points": 1}], ids=str)
@pytest.mark.parametrize("name", PLASTIC)
def test_forming_only_the_yielding_elements_gives_the_derivative(name, options):
    model = cantilever("brick", (4, 1, 1), (4, 1, 1), material=PLASTIC[name], **options)
    model.controls.unsymmetric = True
    system, random = prepare(model, Options()).system, np.random.default_rng(0)
    states, conditions = system.initial_states(), Conditions(1, 1)
    displacement = -1e-4 * model.coordinates  # clear of the apex of a soil without cohesion
    displacement[at(model, x1=4)] += np.array([-0.01, 0.02, 0]) + 1e-3 * random.normal(size=(4, 3))
    displacement, direction = displacement.ravel(), random.normal(size=system.size)
    ahead, behind = (system.internal_force(displacement + h * direction, states, conditions)[0] for h in (1e-8, -1e-8))
    found = system.tangent(displacement, states, conditions) @ direction
    assert found == pytest.approx((ahead - behind) / 2e-8, abs=1e-6 * abs(found).max())
    assert found != pytest.approx(system.initial_stiffness @ direction, rel=1e-3)


def test_an_elastic_tangent_is_the_initial_stiffness_itself():
    system = prepare(cantilever(material=j2()), Options()).system
    assert system.tangent(np.full(system.size, 1e-9), system.initial_states(), Conditions()) is system.initial_stiffness
