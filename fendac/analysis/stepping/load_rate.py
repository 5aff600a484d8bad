"""How the residual of a static state changes with the time of its loads, while the unknowns stand still."""

from fendac.analysis.stepping.residual import StepResidual
from fendac.arrays import Array
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.assembly.point_fields.warming import warmed_by


def load_rate(equilibrium: StepResidual, stiffness: NodalMatrix, imposed_rate: Array, span: float) -> Array:
    """(unknowns,): dF/dt - df/dt - K dg/dt, by a difference back over the `span`.

    The internal force f depends on time through the loads that follow the solution, and through the temperatures
    among the imposed values g.
    """
    system, conditions = equilibrium.system, equilibrium.conditions
    earlier = conditions._replace(time=conditions.time - span)
    states = warmed_by(system, equilibrium.start.states, -span * imposed_rate)
    internal, _ = system.internal_force(equilibrium.motion.displacement, states, earlier)
    change = (equilibrium.applied - system.loads.force(earlier.time)) - (equilibrium.internal - internal)
    return system.constraints.reduce(change / span - stiffness @ imposed_rate)
