"""Models of cells, in plan: their place on the map, and triangles between their centres."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..feedback import Feedback
from .model import ModelMesh


class Origin(NamedTuple):
    """Where a grid's own (0, 0) lies, in metres, and its turn anticlockwise about that point."""

    x: float
    y: float
    angle_deg: float = 0.0

    def place(self, points: Floats) -> Floats:
        """Rows of the grid's own x and y, on the map."""
        cos, sin = math.cos(math.radians(self.angle_deg)), math.sin(math.radians(self.angle_deg))
        x, y = points.T
        return np.column_stack((self.x + cos * x - sin * y, self.y + sin * x + cos * y))


class Cells(NamedTuple):
    """Polygons. Cell i has the next sides[i] of `corners`, which are indices into `vertices`."""

    centres: Floats
    vertices: Floats
    corners: Ints
    sides: Ints

    @classmethod
    def rectangles(cls, x_edges: Floats, y_edges: Floats) -> Cells:
        """A structured grid, row after row in the order of `y_edges`."""

        def lattice(x: Floats, y: Floats) -> Floats:
            return np.column_stack((np.tile(x, len(y)), np.repeat(y, len(x))))

        across = len(x_edges)
        first = np.arange(across * len(y_edges)).reshape(-1, across)[:-1, :-1].ravel()
        return cls(
            lattice((x_edges[1:] + x_edges[:-1]) / 2, (y_edges[1:] + y_edges[:-1]) / 2),
            lattice(x_edges, y_edges),
            (first[:, None] + np.array([0, 1, across + 1, across])).ravel(),
            np.full(len(first), 4),
        )

    def placed(self, metres_per_unit: float, origin: Origin) -> Cells:
        """In metres, on the map."""
        centres, vertices = (origin.place(points * metres_per_unit) for points in self[:2])
        return self._replace(centres=centres, vertices=vertices)

    def only(self, kept: Bools) -> Cells:
        """Some of the cells."""
        corners = self.corners[np.repeat(kept, self.sides)]
        return Cells(self.centres[kept], self.vertices, corners, self.sides[kept])

    def mesh(self, feedback: Feedback) -> ModelMesh:
        """Triangles that join the centres, and reach out to the outline and to any hole's."""
        cell = np.repeat(np.arange(len(self.sides)), self.sides)
        ends, following = np.cumsum(self.sides), np.arange(1, len(cell) + 1)
        following[ends - 1] = ends - self.sides
        real = self.corners != self.corners[following]  # a ring may repeat its first corner
        cell, start, end = cell[real], self.corners[real], self.corners[following][real]

        edge = np.minimum(start, end).astype(np.int64) * len(self.vertices) + np.maximum(start, end)
        order = np.argsort(edge, kind="stable")
        feedback.check()
        twins = np.flatnonzero(np.diff(edge[order]) == 0)
        one, other = order[twins], order[twins + 1]
        outer = np.ones(len(cell), dtype=bool)
        outer[one] = outer[other] = False
        on_rim = np.zeros(len(self.vertices), dtype=bool)
        on_rim[start[outer]] = on_rim[end[outer]] = True
        number = len(self.centres) + np.cumsum(on_rim) - 1

        triangles = [np.column_stack((cell[outer], number[start[outer]], number[end[outer]]))]
        for tip in (start[one], end[one]):
            at = on_rim[tip]
            triangles.append(np.column_stack((cell[one[at]], cell[other[at]], number[tip[at]])))
        feedback.check()
        triangles.append(self._around(start[~on_rim[start]], cell[~on_rim[start]]))
        return ModelMesh(np.concatenate(triangles), self.vertices[on_rim])

    def _around(self, vertex: Ints, cell: Ints) -> Ints:
        """A fan across the centres of the cells that meet at each vertex."""
        arm = self.centres[cell] - self.vertices[vertex]
        order = np.argsort(8.0 * vertex + np.arctan2(arm[:, 1], arm[:, 0]), kind="stable")
        cell, opens = cell[order], np.diff(vertex[order], prepend=-1) != 0
        first = np.maximum.accumulate(np.where(opens, np.arange(len(cell)), 0))
        middle = np.flatnonzero(~opens[:-1] & ~opens[1:])
        return np.column_stack((cell[first[middle]], cell[middle], cell[middle + 1]))
