"""Solve the problem that the benchmark has left in the current folder, with NGSolve. It writes the displacement.

`sparsecholesky` and `pardiso` factor a box of linear cells. `bddc` is conjugate gradients on quadratic tetrahedra,
with the corners as the coarse space.
"""

import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import ngsolve
import numpy as np
from netgen import meshing
from ngsolve import Grad, InnerProduct, Sym, Trace


def make_mesh(points: np.ndarray, cells: np.ndarray, **boundaries: np.ndarray) -> Any:
    size = points.shape[1]
    mesh = meshing.Mesh(dim=size)
    mesh.AddPoints(np.hstack([points, np.zeros((len(points), 3 - size))]))
    for name, members in {"body": cells, **boundaries}.items():
        extent = size - (name != "body")
        mesh.AddElements(extent, mesh.AddRegion(name, dim=extent), np.ascontiguousarray(members, np.int32), base=0)
    return ngsolve.Mesh(mesh)


def elasticity(space: Any, job: SimpleNamespace, measure: Any, one_triangle: bool) -> Any:
    trial, test = (Sym(Grad(function)) for function in space.TnT())
    dilation = job.poisson / (1 - 2 * job.poisson) * Trace(trial) * Trace(test)
    energy = job.young / (1 + job.poisson) * (InnerProduct(trial, test) + dilation)
    return ngsolve.BilinearForm(energy * measure, symmetric=True, symmetric_storage=one_triangle)


def bracket(job: SimpleNamespace) -> tuple[Any, float]:
    mesh = make_mesh(job.points, job.cells, held=job.held, loaded=job.loaded)
    space = ngsolve.VectorH1(mesh, order=2, dirichlet="held", wb_withedges=False)
    stiffness = elasticity(space, job, ngsolve.dx, one_triangle=False)  # larger, but a fifth faster to iterate on
    bddc = ngsolve.Preconditioner(stiffness, "bddc", inverse="sparsecholesky")
    stiffness.Assemble()
    load = ngsolve.LinearForm(job.traction * space.TestFunction()[2] * ngsolve.ds("loaded")).Assemble()
    motion = ngsolve.GridFunction(space)
    motion.vec.data = ngsolve.CGSolver(stiffness.mat, bddc.mat, precision=1e-8, maxsteps=2000) * load.vec
    return motion, motion.components[2].vec[job.tip]


def box(job: SimpleNamespace, solver: str) -> tuple[Any, float]:
    mesh, shape = make_mesh(job.points, job.cells), job.points.shape
    in_blocks = solver == "sparsecholesky"  # it is faster on nodal blocks, which its PARDISO does not take
    space = ngsolve.H1(mesh, order=1, dim=shape[1]) if in_blocks else ngsolve.VectorH1(mesh, order=1)
    places = np.arange(job.points.size).reshape(shape, order="C" if in_blocks else "F")
    gauss = ngsolve.dx(intrules={cell: ngsolve.IntegrationRule(cell, 3) for cell in (ngsolve.QUAD, ngsolve.HEX)})
    stiffness = elasticity(space, job, gauss, one_triangle=True).Assemble().mat
    free = np.ones(len(job.points), bool)
    free[job.held] = False
    inverse = stiffness.Inverse(ngsolve.BitArray(free.tolist() * (1 if in_blocks else shape[1])), inverse=solver)
    motion = ngsolve.GridFunction(space)
    given = motion.vec.CreateVector()

    def applied(matrix: Any, vector: np.ndarray) -> np.ndarray:
        given.FV().NumPy()[:] = vector
        motion.vec.data = matrix * given
        return motion.vec.FV().NumPy().copy()

    if not job.modes:
        forces = np.bincount(places[job.loaded, 1], minlength=places.size) * job.force
        return motion, applied(inverse, forces)[places[job.tip, 1]]

    from scipy.sparse.linalg import LinearOperator, eigsh

    mass = ngsolve.BilinearForm(job.density * InnerProduct(*space.TnT()) * gauss, symmetric=True).Assemble().mat
    elastic, inertial, flexible = (
        LinearOperator((places.size,) * 2, lambda vector, matrix=matrix: applied(matrix, vector), dtype=float)
        for matrix in (stiffness, mass, inverse)
    )
    return motion, eigsh(elastic, job.modes, inertial, sigma=0, OPinv=flexible, tol=1e-9)[0].min()


if __name__ == "__main__":
    problem = SimpleNamespace(**{key: v if v.ndim else v.item() for key, v in np.load("problem.npz").items()})
    ngsolve.SetNumThreads(2)
    with ngsolve.TaskManager():
        field, answer = bracket(problem) if sys.argv[1] == "bddc" else box(problem, sys.argv[1])
        ngsolve.VTKOutput(field.space.mesh, [field], ["displacement"], filename="ngsolve").Do()
    Path("answer.txt").write_text(repr(float(answer)))
