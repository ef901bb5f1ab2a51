"""A model's mesh in plan: which triangle holds a point, and which nodes are near it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay, cKDTree

from ..arrays import Bools, Floats, Ints
from ..errors import InputError

# Without elements, an outer edge this many times the node spacing bridges a bay in the outline.
_BAY_RATIO = 2.5
_PAIRS_AT_ONCE = 200_000


class Places(NamedTuple):
    """Points on a mesh, as three nodes each and their weights. Weights are NaN outside it."""

    corners: Ints
    weights: Floats

    @property
    def inside(self) -> Bools:
        """Whether each point lies on the mesh."""
        return ~np.isnan(self.weights[:, 0])

    def interpolate(self, values: Floats) -> Floats:
        """Nodal values at the points."""
        return (values[self.corners] * self.weights).sum(axis=1)

    def mostly(self, flags: Bools) -> Bools:
        """Whether flagged nodes have a quarter or more of the weight."""
        return (flags[self.corners] * np.nan_to_num(self.weights)).sum(axis=1) >= 0.25


class PlanMesh:
    """Never changed once built, so threads may share it. It can be pickled."""

    def __init__(self, x: Floats, y: Floats, triangles: Ints | None = None) -> None:
        self.points = np.column_stack((x, y))
        self._nodes = cKDTree(self.points)
        if triangles is None:
            triangles = _guess_triangles(self.points)
        corners = self.points[triangles]
        solid = _cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) != 0
        self.triangles, corners = triangles[solid], corners[solid]
        centres = corners.mean(axis=1)
        radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
        # In a graded mesh a large triangle's centre hides behind many small ones. Searching each
        # size on its own keeps the search both short and exact.
        sizes = np.floor(np.log2(radii))
        self._by_size = []
        for size in np.unique(sizes):
            members = np.flatnonzero(sizes == size)
            self._by_size.append((members, cKDTree(centres[members]), 1.01 * radii[members].max()))

    def nearest(self, points: Floats, count: int = 1) -> Ints:
        """The nearest nodes to finite points, along a new last axis."""
        return self._nodes.query(points, k=list(range(1, count + 1)))[1]

    def place(self, points: Floats) -> Places:
        """Find each point's triangle. A point on the outline is inside; a NaN is outside."""
        places = Places(np.zeros((len(points), 3), np.int64), np.full((len(points), 3), np.nan))
        finite = np.isfinite(points).all(axis=1)
        for members, tree, radius in self._by_size:
            todo, tried = np.flatnonzero(finite & ~places.inside), 0
            while len(todo):
                ranks = list(range(tried + 1, 4 * tried + 4))
                undecided = []
                for rows in np.array_split(todo, 1 + len(todo) * len(ranks) // _PAIRS_AT_ONCE):
                    found = tree.query(points[rows], k=ranks, distance_upper_bound=radius)[1]
                    row, rank = np.nonzero(found < tree.n)
                    self._try(places, points, rows[row], members[found[row, rank]])
                    undecided.append(rows[found[:, -1] < tree.n])
                todo, tried = np.concatenate(undecided), ranks[-1]
                todo = todo[~places.inside[todo]]
        return places

    def cell_size(self, places: Places) -> Floats:
        """The mean length of the edges of each place's triangle."""
        corners = self.points[places.corners]
        return np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).mean(axis=1)

    def _try(self, places: Places, points: Floats, rows: Ints, triangles: Ints) -> None:
        corners = self.triangles[triangles]
        arms = self.points[corners] - points[rows, None]
        areas = _cross(np.roll(arms, -1, axis=1), np.roll(arms, -2, axis=1))
        with np.errstate(divide="ignore", invalid="ignore"):
            weights = areas / areas.sum(axis=1, keepdims=True)
        hit = (weights >= -1e-7).all(axis=1)
        places.corners[rows[hit]] = corners[hit]
        places.weights[rows[hit]] = weights[hit]


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _guess_triangles(points: Floats) -> Ints:
    """Delaunay's triangles, less those that fill the bays of a concave outline."""
    try:
        mesh = Delaunay(points - points.mean(axis=0))
    except (RuntimeError, ValueError) as error:
        raise InputError(
            f"The model's {len(points):,} nodes lie on one line in plan, so they cover no area. "
            "Give the output of a model with two dimensions in plan."
        ) from error
    triangles, neighbours = mesh.simplices.astype(np.int64), mesh.neighbors
    # Edge j lies opposite corner j, and borders neighbour j.
    one, other = np.roll(triangles, -1, axis=1), np.roll(triangles, -2, axis=1)
    lengths = np.linalg.norm(points[one] - points[other], axis=2)
    spacing = _node_spacing(points, *mesh.vertex_neighbor_vertices)
    too_long = lengths > _BAY_RATIO * np.maximum(spacing[one], spacing[other])
    gone = np.zeros(len(triangles) + 1, dtype=bool)
    gone[-1] = True  # the outside, which Qhull numbers -1
    front = np.flatnonzero((neighbours < 0).any(axis=1))
    while len(front):
        front = front[(too_long[front] & gone[neighbours[front]]).any(axis=1)]
        gone[front] = True
        front = np.unique(neighbours[front])
        front = front[~gone[front]]
    return triangles[~gone[:-1]]


def _node_spacing(points: Floats, start: Ints, neighbours: Ints) -> Floats:
    """The length of each node's third-shortest edge: a bay adds only longer ones.

    A corner has only two true edges, so the nodes at their ends bound its spacing.
    """
    counts = np.diff(start)
    owner = np.repeat(np.arange(len(points)), counts)
    lengths = np.linalg.norm(points[owner] - points[neighbours], axis=1)
    order = np.lexsort((lengths, owner))
    first, second, third = (order[start[:-1] + np.minimum(counts, n) - 1] for n in (1, 2, 3))
    own = lengths[third]
    return np.minimum(own, 1.5 * np.maximum(own[neighbours[first]], own[neighbours[second]]))
