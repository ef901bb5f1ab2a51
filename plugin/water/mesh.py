"""Linear finite elements on level rows and vertical columns, cut off by the ground.

A column stands wherever the ground crosses a row's level, so every cell is a rectangle, or a
trapezium or triangle with a level floor. Each splits into triangles whose stiffness is a set of
positive conductances between nodes, even in anisotropic soil: heads then cannot overshoot.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgbsv

from ..arrays import Floats, Ints, offsets
from .aquifer import Aquifer, level_at
from .hydraulics import conductivities

ROWS = 12
"""Across the band of elevations in which the water moves."""
GROWTH = 2.6
"""Away from that band and from the face, each cell is GROWTH / rows larger than the last."""


def sums(places: Ints, terms: Floats, size: int = 0) -> Floats:
    """The total of the terms at each place."""
    return np.asarray(np.bincount(places, terms, size), dtype=float)


class Links(NamedTuple):
    """Each link passes conductance × (head at `upper` - head at `lower`) when saturated."""

    upper: Ints
    lower: Ints
    conductance: Floats
    """In m/day."""
    cell: Ints
    """A flat index into (columns - 1, levels - 1)."""
    floor: Floats
    roof: Floats
    """The elevations between which its water flows."""


class Mesh(NamedTuple):
    """Nodes are numbered up each column. Places above the ground stand for the node on it."""

    columns: Floats
    levels: Floats
    node: Ints
    """(columns, levels)."""
    z: Floats
    """Of each node."""
    soil: Ints
    """(columns - 1, levels - 1): the layer that fills most of each cell."""
    links: Links

    @property
    def surface(self) -> Ints:
        """The top node of each column."""
        return self.node[:, -1]

    @property
    def column(self) -> Ints:
        """The column of each node."""
        return np.searchsorted(self.surface, np.arange(len(self.z)))

    @property
    def far_side(self) -> Ints:
        """The nodes of the landward column."""
        return np.arange(self.node[-1, 0], len(self.z))

    def outflow(self, flow: Floats) -> Floats:
        """What each node loses to its neighbours, given each link's flow from upper to lower."""
        size = len(self.z)
        return sums(self.links.upper, flow, size) - sums(self.links.lower, flow, size)


class Bands:
    """Matrices on a mesh in LAPACK's band storage, with a node's column in each array row."""

    def __init__(self, mesh: Mesh) -> None:
        upper, lower = mesh.links.upper, mesh.links.lower
        self._half = int(np.abs(upper - lower).max())
        self.diagonal = 2 * self._half
        self._shape = (len(mesh.z), 3 * self._half + 1)
        of_upper, of_lower = (nodes * self._shape[1] + self.diagonal for nodes in (upper, lower))
        self._places = np.concatenate(
            (of_upper, of_upper + lower - upper, of_lower, of_lower + upper - lower)
        )

    def matrix(self, by_upper: Floats, by_lower: Floats) -> Floats:
        """The derivative of `Mesh.outflow`, given those of each link's flow at its two ends."""
        terms = np.concatenate((by_upper, -by_upper, -by_lower, by_lower))
        return sums(self._places, terms, math.prod(self._shape)).reshape(self._shape)

    def solve(self, matrix: Floats, known: Floats) -> Floats:
        """Solve by banded LU, which overwrites the matrix. A singular one gives NaN."""
        *_, solution, fault = dgbsv(self._half, self._half, matrix.T, known, overwrite_ab=True)
        return np.full(len(known), np.nan) if fault else solution


def build_mesh(
    aquifer: Aquifer, outline: Floats, band: tuple[float, float], marks: Iterable[float], rows: int
) -> Mesh:
    """Mesh from the aquifer's base up to `outline`, finest in a band, with levels at `marks`."""
    spacing = max(band[1] - band[0], aquifer.height / 4) / rows
    level_tops = [top[0, 1] for top in aquifer.tops if len(top) and np.ptp(top[:, 1]) == 0]
    marks = [*marks, *level_tops, aquifer.toe[1], aquifer.crest[1]]
    ends = (aquifer.base, float(outline[:, 1].max()))
    levels = _graded(_apart(ends, marks, 0.01 * spacing), band, spacing, GROWTH / rows)
    outline = np.column_stack((outline[:, 0], _snapped(outline[:, 1], levels, 0.01 * spacing)))
    columns = _columns(aquifer, outline, levels, spacing, rows)
    ground = _snapped(level_at(outline, columns), levels, 1e-4 * spacing)

    top = np.searchsorted(levels, ground)
    node = offsets(top + 1)[:-1, None] + np.minimum(np.arange(len(levels)), top[:, None])
    elevation = np.minimum(levels, ground[:, None])
    z = np.empty(node[-1, -1] + 1)
    z[node] = elevation
    soil, horizontal, vertical = _cell_soils(aquifer, columns, elevation)
    return Mesh(columns, levels, node, z, soil, _links(columns, node, z, horizontal, vertical))


def _apart(ends: tuple[float, float], marks: Iterable[float], gap: float) -> Floats:
    """The ends, and those marks between them that are clear of every earlier one."""
    kept = list(ends)
    for mark in marks:
        if ends[0] < mark < ends[1] and min(abs(mark - other) for other in kept) > gap:
            kept.append(mark)
    return np.sort(kept)


def _graded(fixed: Floats, band: tuple[float, float], spacing: float, growth: float) -> Floats:
    """Points through the fixed ones, `spacing` apart in a band and ever wider outside it."""
    inside = np.clip(fixed, *band)
    beyond = (fixed - inside) / spacing
    counted = inside / spacing + np.sign(beyond) * np.log1p(growth * np.abs(beyond)) / growth
    at = offsets(np.maximum(np.round(np.diff(counted)), 1))
    count = np.interp(np.arange(at[-1] + 1), at, counted)
    inside = np.clip(count, band[0] / spacing, band[1] / spacing)
    beyond = count - inside
    points = spacing * (inside + np.sign(beyond) * np.expm1(growth * np.abs(beyond)) / growth)
    points[at] = fixed
    return points


def _snapped(z: Floats, levels: Floats, gap: float) -> Floats:
    """Elevations, moved to a level above the base where one is within `gap`."""
    nearest = levels[1:][np.abs(z[:, None] - levels[1:]).argmin(axis=1)]
    return np.where(np.abs(nearest - z) <= gap, nearest, z)


def _columns(
    aquifer: Aquifer, outline: Floats, levels: Floats, spacing: float, rows: int
) -> Floats:
    """Stations where the outline meets a level; then its vertices and a fill, where they fit."""
    x, z = outline.T
    above = z[:, None] - levels
    i, j = np.nonzero(above[:-1] * above[1:] < 0)
    crossings = x[i] + (x[i + 1] - x[i]) * above[i, j] / (above[i, j] - above[i + 1, j])
    flat = np.concatenate(([False], (z[:-2] == z[1:-1]) & (z[2:] == z[1:-1]), [False]))
    on_level = (above == 0).any(axis=1) & ~flat
    kept = np.unique(np.concatenate((x[[0, -1]], crossings, x[on_level]))).tolist()

    toe, crest = aquifer.toe[0], aquifer.crest[0]
    growth = GROWTH / rows
    fill = np.unique(
        np.concatenate(
            (
                _graded(np.array([min(x[0], toe), toe]), (toe, toe), spacing, growth),
                np.linspace(toe, crest, rows + 1),
                _graded(np.array([crest, max(x[-1], crest)]), (crest, crest), spacing, growth),
            )
        )
    )
    # Cells narrower than this, under a sloping top, would have a negative conductance.
    horizontal, vertical = conductivities(aquifer.layers)
    narrowest = spacing * min(max(0.5 * math.sqrt((horizontal / vertical).max()), 0.5), 2.0)
    vertices = np.concatenate(
        [x[~on_level & ~flat], *(t[:, 0] for t in aquifer.tops if len(t) > 1)]
    )
    gaps = [narrowest] * len(vertices) + np.maximum(0.5 * np.gradient(fill), spacing / 2).tolist()
    for station, gap in zip(vertices.tolist() + fill.tolist(), gaps):
        place = bisect.bisect(kept, station)
        if 0 < place < len(kept) and kept[place - 1] + gap <= station <= kept[place] - gap:
            kept.insert(place, station)
    return np.array(kept)


def _cell_soils(
    aquifer: Aquifer, columns: Floats, elevation: Floats
) -> tuple[Ints, Floats, Floats]:
    """Each cell's main layer, and its layers' conductivity side by side and in series."""
    horizontal, vertical = conductivities(aquifer.layers)
    middle = 0.5 * (elevation[:-1] + elevation[1:])
    floor, thickness = middle[:, :-1], np.maximum(np.diff(middle), 1e-12)
    x = 0.5 * (columns[:-1] + columns[1:])
    under = np.zeros((len(horizontal) + 1, *floor.shape))
    under[0] = 1.0
    for layer in range(len(aquifer.tops), 0, -1):
        top = aquifer.tops[layer - 1]
        share = (level_at(top, x)[:, None] - floor) / thickness if len(top) else 0.0
        under[layer] = np.clip(share, under[layer + 1], 1.0)
    shares = np.moveaxis(under[:-1] - under[1:], 0, -1)
    return shares.argmax(axis=-1), (shares * horizontal).sum(-1), 1 / (shares / vertical).sum(-1)


def _links(columns: Floats, node: Ints, z: Floats, horizontal: Floats, vertical: Floats) -> Links:
    """The stiffness of each cell's two triangles, split from the top of its shorter side."""
    sides = np.diff(z[node])
    i, j = np.nonzero(sides[:-1] + sides[1:] > 0)
    rising = sides[i + 1, j] >= sides[i, j]
    low, high = i + ~rising, i + rising
    short, tall, width = sides[low, j], sides[high, j], columns[i + 1] - columns[i]
    along, up = horizontal[i, j] / (2 * width), vertical[i, j] * width / 2
    low_foot, low_top = node[low, j], node[low, j + 1]
    high_foot, high_top = node[high, j], node[high, j + 1]
    floor = z[high_foot]
    middle, roof = floor + tall / 2, floor + tall
    tall_side = np.maximum(up - along * short * (tall - short), 0.1 * up) / tall
    short_side = np.divide(up, short, out=np.zeros(len(up)), where=short > 0)
    cell = i * sides.shape[1] + j
    kinds = (
        (low_foot, high_foot, along * short, cell, floor, middle),
        (high_top, low_top, along * short, cell, middle, roof),
        (low_top, high_foot, along * (tall - short), cell, floor, middle),
        (low_top, low_foot, short_side, cell, floor, floor + short),
        (high_top, high_foot, tall_side, cell, floor, roof),
    )
    links = Links(*map(np.concatenate, zip(*kinds)))
    used = links.conductance > 0
    return Links._make(part[used] for part in links)
