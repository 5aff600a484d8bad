"""Find the factor of safety of the slope that the benchmark has left in the current folder, with xslope's defaults."""

from pathlib import Path

import numpy as np
from xslope.fem import build_fem_data, solve_ssrm

if __name__ == "__main__":
    job = {name: values if values.ndim else values.item() for name, values in np.load("problem.npz").items()}
    count = len(job["cells"])
    mesh = {
        "nodes": job["points"],
        "elements": np.pad(job["cells"], ((0, 0), (0, 3))),
        "element_types": np.full(count, 6),
        "element_materials": np.ones(count, int),
    }
    strength = {"option": "mc", "c": job["cohesion"], "phi": job["friction"], "u": "none"}
    soil = {"name": "clay", "E": job["young"], "nu": job["poisson"], "gamma": job["weight"]} | strength
    data = build_fem_data({"materials": [soil], "gamma_water": 9.81}, mesh)
    Path("answer.txt").write_text(repr(float(solve_ssrm(data, tolerance=0.01)["FS"])))
