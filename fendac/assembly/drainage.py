"""What makes a static stage the drained state of a pore fluid.

Without its drag the fluid could circulate freely, and steady seepage would have no equilibrium. So a static stage
keeps the drag, but lets the fluid flow for a time T that is far longer than consolidation takes:

    f(d) + C (d - earlier d) / T = F
"""

import numpy as np

from fendac.arrays import Array
from fendac.assembly.assembler import Assembler
from fendac.assembly.nodal_matrix import NodalMatrix
from fendac.elements.batch import Part
from fendac.model.controls import Mode, Problem

# The time factor c T / L^2. Each such time divides the excess pressure by 250 or more. A longer one loses digits.
_TIME_FACTOR = 100.0
# Between coefficients of consolidation. Beyond it, the drag of the faster soil would be lost in round-off.
GREATEST_CONTRAST = 1e5


def drainage_time(system: Assembler) -> float:
    """T, or zero unless this is a static stage with a pore fluid."""
    controls = system.model.controls
    if system.setting is None or controls.mode is not Mode.SOLVE or controls.problem is not Problem.STATIC:
        return 0.0
    extent = np.linalg.norm(np.ptp(system.context.coordinates, axis=0))
    return float(_TIME_FACTOR * extent**2 / min(part.batch.diffusivity() for part in system.parts))


def static_drag(system: Assembler) -> NodalMatrix:
    """C, which leaves out dashpots."""
    factors = drag_factors(system)

    def drag(part: Part) -> Array | None:
        matrices = part.batch.damping(False)
        return None if matrices is None else factors[part.number] * matrices

    return system.assemble(drag, [system.parts[number] for number in factors])


def drag_factors(system: Assembler) -> dict[int, float]:
    """For each porous part of a static stage, by its number: what its drag is raised by, which is usually 1."""
    rates = {part.number: part.batch.diffusivity() for part in system.parts} if drainage_time(system) else {}
    fastest = GREATEST_CONTRAST * min(rates.values(), default=np.inf)
    return {number: max(rate / fastest, 1.0) for number, rate in rates.items() if rate < np.inf}
