"""Shake the ground that the benchmark has left in the current folder, with OpenSeesPy. It writes no fields."""

import math
import pickle
from pathlib import Path
from types import SimpleNamespace

import openseespy.opensees as ops


def greatest_sway(ground: SimpleNamespace) -> float:
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    for number, point in enumerate(ground.points, 1):
        ops.node(number, *point)
        if point[1] == 0:
            ops.fix(number, 1, 1)
    ops.nDMaterial("ElasticIsotropic", 1, ground.young, ground.poisson, ground.density)
    for number, nodes in enumerate(ground.elements, 1):
        ops.element("quad", number, *nodes, 1.0, "PlaneStrain", 1)  # its mass is lumped
    low, high = (2 * math.pi * frequency for frequency in ground.hertz)
    ops.rayleigh(2 * ground.ratio * low * high / (low + high), 0.0, 2 * ground.ratio / (low + high), 0.0)
    ops.timeSeries("Path", 1, "-dt", ground.step, "-values", *ground.record)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system(ground.solver)
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    greatest = 0.0
    for _ in range(ground.steps):
        if ops.analyze(1, ground.step):
            raise SystemExit("OpenSees has failed")
        greatest = max(greatest, abs(ops.nodeDisp(len(ground.points), 1)))
    return greatest


if __name__ == "__main__":
    problem = SimpleNamespace(**pickle.loads(Path("problem.pickle").read_bytes()))
    Path("answer.txt").write_text(repr(greatest_sway(problem)))
