"""The benchmark's meshes, in mm but for the slope: three by Gmsh (`pip install gmsh`), and a pad on a block."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

import fendac

BRACKET_LENGTH, BRACKET_WIDTH, BRACKET_THICKNESS = 140.0, 60.0, 10.0
TETRAHEDRON_FACES = np.array([(0, 1, 2, 4, 5, 6), (0, 1, 3, 4, 8, 7), (1, 2, 3, 5, 9, 8), (0, 2, 3, 6, 9, 7)])


class Mesh(NamedTuple):
    points: np.ndarray
    cells: np.ndarray  # counted from 0, in Abaqus's order
    element: str

    def at(self, axis: int, value: float) -> np.ndarray:
        """Which nodes lie in this plane."""
        return np.abs(self.points[:, axis] - value) < 1e-6


def bracket(size: float) -> Mesh:
    """An angle with a rib and three holes, in ten-node tetrahedra with straight edges. Its back is at x = 0."""
    with _gmsh(MeshSizeMax=size, MeshSizeFromCurvature=16, ElementOrder=2, SecondOrderLinear=1) as model:
        thick, wide = BRACKET_THICKNESS, BRACKET_WIDTH
        boxes = [(0, 0, 0, BRACKET_LENGTH, wide, thick), (0, 0, 0, thick, wide, 80), (0, 27, thick, 60, 6, 25)]
        bores = [(115, 30, -1, 0, 0, 12, 12), (80, 30, -1, 0, 0, 12, 8), (-1, 30, 60, 12, 0, 0, 8)]
        shelf, *others = [(3, model.occ.addBox(*box)) for box in boxes]
        model.occ.cut(model.occ.fuse([shelf], others)[0], [(3, model.occ.addCylinder(*bore)) for bore in bores])
        points, cells = _generated(model, "Tetrahedron", 3, order=2)
    cells[:, [8, 9]] = cells[:, [9, 8]]
    return Mesh(points, cells, "C3D10")


def girder(size: float) -> Mesh:
    """A box section of 200 x 300, 2000 long along x, in four-node shells."""
    with _gmsh(MeshSizeMax=size) as model:
        outline = model.occ.addRectangle(0, 0, 0, 300, 200)
        model.occ.rotate([(2, outline)], 0, 0, 0, 0, 1, 0, -np.pi / 2)
        model.occ.remove([(2, outline)])
        model.occ.extrude(model.occ.getEntities(1), 2000, 0, 0)
        model.occ.synchronize()
        model.mesh.setTransfiniteAutomatic()
        return Mesh(*_generated(model, "Quadrangle", 2, order=1), "S4")


def slope(size: float) -> Mesh:
    """10 m high at 2 to 1, in six-node triangles. Its back is at x = 0."""
    with _gmsh(MeshSizeMax=size, ElementOrder=2) as model:
        corners = [model.occ.addPoint(x, y, 0) for x, y in ((0, 0), (32, 0), (12, 10), (0, 10))]
        sides = [model.occ.addLine(corners[number - 1], corners[number]) for number in range(4)]
        model.occ.addPlaneSurface([model.occ.addCurveLoop(sides)])
        points, cells = _generated(model, "Triangle", 2, order=2)
    return Mesh(points[:, :2], cells, "CPE6")


def pad_on_block(size: float) -> Mesh:
    """Bricks that do not match: a block of 60 x 60 x 20 under z = 0, then a finer pad of 30 x 30 x 10 above it."""
    bodies = []
    for lengths, corner, cell in (((60, 60, 20), (0, 0, -20), size), ((30, 30, 10), (15, 15, 0), 0.7 * size)):
        points, cells = fendac.grid([max(round(length / cell), 1) for length in lengths], lengths)
        bodies.append((points + corner, cells))
    (block, lower), (pad, upper) = bodies
    return Mesh(np.vstack([block, pad]), np.vstack([lower, upper + len(block)]), "C3D8I")


def end_shares(mesh: Mesh) -> np.ndarray:
    """Each node's share of a force on the far end: of a uniform traction on tetrahedra, and otherwise equal."""
    shares = mesh.at(0, mesh.points[:, 0].max()).astype(float)
    if mesh.element == "C3D10":
        faces = mesh.cells[:, TETRAHEDRON_FACES].reshape(-1, 6)
        faces = faces[shares[faces].all(axis=1)]
        first, second, third = mesh.points[faces[:, :3].T]
        areas = np.linalg.norm(np.cross(second - first, third - first), axis=1)
        shares = np.bincount(faces[:, 3:].ravel(), np.repeat(areas, 3), len(shares))  # the corners bear none
    return shares / shares.sum()


@contextmanager
def _gmsh(**options: float) -> Iterator[Any]:
    import gmsh

    gmsh.initialize()
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        yield gmsh.model
    finally:
        gmsh.finalize()


def _generated(model: Any, family: str, dimensions: int, order: int) -> tuple[np.ndarray, np.ndarray]:
    model.occ.synchronize()
    model.mesh.generate(dimensions)
    tags, coordinates, _ = model.mesh.getNodes()
    numbers, members = model.mesh.getElementsByType(model.mesh.getElementType(family, order))
    used, cells = np.unique(members, return_inverse=True)
    rows = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[rows[np.searchsorted(tags[rows], used)]]
    return points.round(9), cells.reshape(len(numbers), -1)
