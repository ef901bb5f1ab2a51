"""A model's mesh in plan: which triangle holds a point, and which nodes are near it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay, cKDTree

from ..arrays import Bools, Floats, Ints
from ..errors import InputError
from ..feedback import Feedback
from .model import UNHEARD, ModelMesh

# Without elements, an outer edge this many times the node spacing bridges a bay in the outline.
_BAY_RATIO = 2.5
_PAIRS_AT_ONCE = 200_000


class MeshPoints(NamedTuple):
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

    def __init__(
        self, x: Floats, y: Floats, mesh: ModelMesh | None = None, feedback: Feedback = UNHEARD
    ) -> None:
        nodes = np.column_stack((x, y))
        triangles, rim = mesh or ModelMesh(_guess_triangles(nodes))
        self.points, self._nodes = np.concatenate((nodes, rim)), _tree(nodes)
        self.extent = extent_of(*self.points.T)
        feedback.check()
        corners = self.points[triangles]
        solid = _cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) != 0
        self.triangles, corners = triangles[solid], corners[solid]
        feedback.check()
        centres = (corners[:, 0] + corners[:, 1] + corners[:, 2]) / 3
        radii = lengths(corners - centres[:, None]).max(axis=1)
        self._rim_cell_m = np.zeros(len(nodes))
        at_rim = self.triangles[(self.triangles >= len(nodes)).any(axis=1)]
        row, corner = np.nonzero(at_rim < len(nodes))
        np.maximum.at(self._rim_cell_m, at_rim[row, corner], self._edges(at_rim).max(axis=1)[row])
        # In a graded mesh a large triangle's centre hides behind many small ones. Searching each
        # size on its own keeps the search both short and exact.
        sizes = np.floor(np.log2(radii))
        self._by_size = []
        for size in np.unique(sizes):
            feedback.check()
            members = np.flatnonzero(sizes == size)
            self._by_size.append((members, _tree(centres[members]), 1.01 * radii[members].max()))

    def nearest(self, points: Floats, count: int = 1) -> Ints:
        """The nearest nodes to finite points, along a new last axis."""
        ranks = [min(rank + 1, self._nodes.n) for rank in range(count)]
        return self._nodes.query(points, k=ranks)[1]

    def place(self, points: Floats) -> MeshPoints:
        """Find each point's triangle. A point on the outline is inside; a NaN is outside."""
        places = MeshPoints(np.zeros((len(points), 3), np.int64), np.full((len(points), 3), np.nan))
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
        return self._off_rim(places) if len(self.points) > self._nodes.n else places

    def cell_size(self, places: MeshPoints) -> Floats:
        """The mean length of the edges of each place's triangle."""
        edges = self._edges(places.corners)
        at_rim = self._rim_cell_m[places.corners[:, 0]]
        return np.where(edges.all(axis=1), edges.mean(axis=1), at_rim)

    def _edges(self, triangles: Ints) -> Floats:
        return lengths(self.points[triangles] - self.points[triangles[:, [2, 0, 1]]])

    def _off_rim(self, places: MeshPoints) -> MeshPoints:
        """Share the rim's weight among the nodes, so that nothing is ever extrapolated."""
        on_rim = places.corners >= self._nodes.n
        rows = np.flatnonzero(on_rim.any(axis=1))
        corners, on_rim = places.corners[rows], on_rim[rows]
        weights = np.where(on_rim, 0, np.maximum(places.weights[rows], 1e-12))
        places.corners[rows] = np.where(on_rim, corners.min(axis=1, keepdims=True), corners)
        places.weights[rows] = weights / weights.sum(axis=1, keepdims=True)
        return places

    def _try(self, places: MeshPoints, points: Floats, rows: Ints, triangles: Ints) -> None:
        corners = self.triangles[triangles]
        a, b, c = self.points.take(corners.T, axis=0) - points.take(rows, axis=0)
        areas = np.array([_cross(b, c), _cross(c, a), _cross(a, b)])
        with np.errstate(divide="ignore", invalid="ignore"):
            weights = areas / areas.sum(axis=0)
        hit = np.flatnonzero((weights >= -1e-7).all(axis=0))
        places.corners[rows[hit]] = corners[hit]
        places.weights[rows[hit]] = weights.T[hit]


def is_coarse(cell_m: Floats, to_crest: Floats) -> Bools:
    """Whether cells are too wide to show the water held in banks."""
    return cell_m > 2 * lengths(to_crest)


def extent_of(x: Floats, y: Floats) -> tuple[float, float, float, float]:
    """West, south, east and north."""
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def lengths(vectors: Floats) -> Floats:
    """Of vectors in plan, along the last axis. Several times quicker than numpy's norm."""
    return np.sqrt(vectors[..., 0] ** 2 + vectors[..., 1] ** 2)


def _tree(points: Floats) -> cKDTree:
    return cKDTree(points, balanced_tree=False)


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
    spacing = _node_spacing(points, *mesh.vertex_neighbor_vertices)
    too_long = lengths(points[one] - points[other]) > _BAY_RATIO * np.maximum(
        spacing[one], spacing[other]
    )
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
    edges = lengths(points[owner] - points[neighbours])
    order = np.lexsort((edges, owner))
    first, second, third = (order[start[:-1] + np.minimum(counts, n) - 1] for n in (1, 2, 3))
    own = edges[third]
    return np.minimum(own, 1.5 * np.maximum(own[neighbours[first]], own[neighbours[second]]))
