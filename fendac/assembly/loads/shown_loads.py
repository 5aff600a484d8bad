"""The loads and prescribed motions as results and pictures give them."""

from dataclasses import replace

import numpy as np

from fendac.arrays import Array
from fendac.assembly.loads.followers import add_follower_forces, external_batches
from fendac.assembly.loads.vectors import CONSTANT, combine
from fendac.assembly.system import System
from fendac.model.controls import Mode
from fendac.model.functions import Line


def shown_loads(system: System, time: float) -> tuple[dict[int, Array], dict[int, Array]]:
    """The forces and the motions, by the function that scales them.

    A stage's functions are the program's own, and some take loads away. So it gives what stands at this `time`.
    """
    loads, forces = system.loads, dict(system.loads.forces)
    for number, force in _following(system).items():
        forces[number] = forces.get(number, 0.0) + force
    if system.setting is None:
        return forces, loads.motions
    perturbs = system.model.controls.mode is not Mode.SOLVE
    force, motion = (
        combine(shapes, lambda number: 1.0 if perturbs else loads.factor(number, time), system.size)
        for shapes in (forces, loads.motions)
    )
    if not system.setting.prescribes_rates:
        motion = motion - system.datum
    # Nodes that merely stay where they stand, such as those of removed elements, have no motion to show.
    motion = motion * system.from_nodes(system.setting.driven) * system.constraints.touched
    return {CONSTANT: force} if force.any() else {}, {CONSTANT: motion} if motion.any() else {}


def _following(system: System) -> dict[int, Array]:
    """The pressures that follow their faces, on the undeformed shape. A film has no size until it is solved for."""
    model, by_function = system.model, dict[int, Array]()
    if system.context.linearized or system.has_potential:
        return by_function
    is_force = np.tile(np.not_equal(system.direction_names, "temperature"), system.node_count)
    for number in sorted({CONSTANT, *system.loads.followed}) if system.loads.followed else ():
        alone = replace(model, functions={other: Line(float(other == number)) for other in model.functions})
        force = -by_function.get(CONSTANT, np.zeros(system.size))
        batches = external_batches(alone, system.site, system.setting)
        add_follower_forces(force, batches, system.block, np.zeros(system.size), 0.0)
        by_function[number] = force * is_force
    return {number: force for number, force in by_function.items() if force.any()}
