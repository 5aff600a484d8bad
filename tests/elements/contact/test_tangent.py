"""The tangent of a pair is the derivative of its force, and the search and the sparsity stay cheap."""

import numpy as np
import pytest

import fendac
from fendac.analysis.stage import ActiveStage
from fendac.assembly.system import System
from fendac.cards.diagnostics import Diagnostics
from fendac.elements.contact.search import neighbours
from fendac.materials.material import Conditions
from fendac.model.stages.staging import first_start
from tests.support.contact_models import pair, stacked, stage

LAWS = [
    {},
    {"friction": 0.3},
    {"friction": 0.3, "cohesion": 40.0, "shear_limit": 90.0},
    {"rough": True},
    {"tied": True},
    {"softness": (0.004, 5.0), "friction": 0.2, "stick_stiffness": 500.0},
    {"softness": (0.004, 5.0, 0.1)},
    {"curve": (-0.01, 0, 0, 3, 0.004, 20)},
]
BALL = {"shape": fendac.RigidShape.SPHERE, "point": (0.5, 0.5, -9), "radius": 9.01, "node": [0]}


def system_with(shape, contact):
    model = stacked(shape, shape)
    model.stages = [stage(contact)]
    return ActiveStage(model, [first_start(model)], Diagnostics(), System).system


@pytest.mark.parametrize(
    ("shape", "contact"),
    [
        *((shape, pair(**law)) for law in LAWS for shape in ("quad8", "hexahedron")),
        ("hexahedron", fendac.RigidContact(slave="upper_bottom", friction=0.3, **BALL)),
    ],
)
def test_tangent_is_the_derivative_and_the_forces_balance(shape, contact):
    system, random, now = system_with(shape, contact), np.random.default_rng(1), Conditions(1.0)
    ((part, batch),) = system.contacts
    earlier, displacement, direction = 0.02 * random.normal(size=(3, system.size))
    states = system.initial_states()
    reached = batch.respond(part.own(earlier), states[-1], now).state
    states[-1] = batch.renewed(part.own(earlier), reached, reached, 0.0)
    ahead, behind = (system.internal_force(displacement + h * direction, states, now)[0] for h in (1e-6, -1e-6))
    tangent = system.tangent(displacement, states, now)
    assert tangent.coupling.nnz
    assert np.abs(tangent @ direction - (ahead - behind) / 2e-6).max() < 1e-6 * np.abs(tangent @ direction).max()
    force = batch.respond(part.own(displacement), states[-1], now).force
    assert np.abs(force.sum(axis=0)).max() < 1e-12 * np.abs(force).sum()


def test_the_sparsity_is_kept_until_the_pair_outgrows_it():
    system = system_with("quad", pair())
    lifted = np.zeros((system.node_count, 2))
    lifted[system.model.nodes("upper"), 1] = 0.1
    states = system.initial_states()
    apart, closed, again = (
        system.reduce(system.tangent(lifted.ravel() * h, states, Conditions(1.0))) for h in (1, 0, 1)
    )
    assert closed.nnz > apart.nnz
    assert np.shares_memory(closed.indices, again.indices)
    assert np.array_equal(again.toarray(), apart.toarray())


def test_the_candidates_grow_as_the_faces_do():
    def for_each_face(count):
        centres = fendac.grid([count, count], [count, count])[0]
        radii = np.full(len(centres), 0.7)
        return len(neighbours(centres, radii, centres + 0.3, radii)[0]) / len(centres)

    assert for_each_face(80) < 1.1 * for_each_face(20)
