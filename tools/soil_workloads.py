"""The benchmark's two soil jobs, as decks for FENDAC and as arrays for its peers. Units are kN, m and s."""

from pathlib import Path
from typing import NamedTuple

import meshes
import numpy as np

import fendac


class Ground(NamedTuple):
    """A block of damped elastic soil in plane strain, whose rigid base is shaken sideways."""

    cells: tuple[int, int] = (80, 30)  # each 1 m square
    young: float = 2e5
    poisson: float = 0.3
    density: float = 1.9
    ratio: float = 0.05  # of Rayleigh's damping
    hertz: tuple[float, float] = (1.0, 8.0)
    steps: int = 2000
    step: float = 0.005

    def enlarged(self, factor: float) -> "Ground":
        return self._replace(cells=(round(self.cells[0] * factor), self.cells[1]))

    def record(self) -> np.ndarray:
        """The acceleration at each step: a sweep from 1 to 8 Hz, which swells and fades."""
        share = np.linspace(0, 1, self.steps + 1)
        return 2 * np.sin(np.pi * share) ** 2 * np.sin(2 * np.pi * self.steps * self.step * (share + 3.5 * share**2))


class Slope(NamedTuple):
    """Example 1 of Griffiths and Lane (1999), with no dilation."""

    size: float = 0.8  # of an element
    young: float = 1e5
    poisson: float = 0.3
    cohesion: float = 10.0
    friction: float = 20.0
    weight: float = 20.0

    def enlarged(self, factor: float) -> "Slope":
        return self._replace(size=self.size / factor**0.5)


def write_ground(ground: Ground, path: Path) -> fendac.Model:
    """The answer is the greatest sway of a top corner."""
    points, cells = fendac.grid(ground.cells, ground.cells)
    soil = fendac.Elastic(moduli=fendac.isotropic(ground.young, ground.poisson), density=ground.density)
    model = fendac.Model(coordinates=points, groups=[fendac.QuadGroup(connectivity=cells, materials=[soil])])
    model.restrain(model.nodes_at(x2=0))
    model.functions[1] = fendac.TimeTable(times=ground.step * np.arange(ground.steps + 1), values=ground.record())
    model.set_histories = [fendac.SetHistory(name="sway", on=np.array([len(points) - 1]), direction="x1")]
    loads = [
        fendac.GroundAcceleration(vector=(1, 0), function=1),
        fendac.Damping(ratio=ground.ratio, hertz=ground.hertz),
    ]
    shaking = fendac.Dynamic(steps=ground.steps, duration=ground.steps * ground.step, lumped_mass=True)
    model.stages = [fendac.Stage(procedure=shaking, loads=loads)]
    fendac.write(model, path)
    return model


def write_slope(slope: Slope, path: Path) -> fendac.Model:
    """The answer is the factor of safety."""
    points, cells, _ = meshes.slope(slope.size)
    moduli = fendac.isotropic(slope.young, slope.poisson)
    soil = fendac.MohrCoulomb(moduli=moduli, cohesion=slope.cohesion, friction_angle=slope.friction, density=1.0)
    model = fendac.Model(coordinates=points, groups=[fendac.TriangleGroup(connectivity=cells, materials=[soil])])
    model.restrain(model.nodes_at(x2=0))
    model.restrain(model.nodes_at(x1=0), ["x1"])
    weighing = fendac.Stage(loads=[fendac.Gravity(acceleration=(0, -slope.weight))])
    model.stages = [weighing, fendac.Stage(procedure=fendac.StrengthReduction(tolerance=0.01))]
    fendac.write(model, path)
    return model
