"""The heads and flows in one bank, and the grid in which the slice solver takes them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import RegularGridInterpolator

from ..arrays import Floats, Lines
from ..stability.cases import Cases
from .aquifer import Aquifer, between, level_at
from .mesh import Mesh

Pressures = tuple[Floats, Floats]
"""One bank's grid of total head, laid out as in `Water.grids`, and its line of zero pressure."""


class FlowField(NamedTuple):
    """A solution. Flows are in m³/day for each metre of bank."""

    aquifer: Aquifer
    mesh: Mesh
    head: Floats
    """Total head at each node."""
    flow: Floats
    """Along each link, from its upper node to its lower."""
    table_behind: Floats
    """The water table landward of the mesh, under which the pressure is hydrostatic."""

    @property
    def discharge(self) -> float:
        """The net flow out through the ground: negative where the stream feeds the bank."""
        lost = self.mesh.outflow(self.flow)[self.mesh.surface]
        top = self.mesh.z[self.mesh.surface]
        exposed = top >= level_at(self.aquifer.ground, self.mesh.columns) - self._tolerance
        return float(-lost[:-1][exposed[:-1]].sum())

    @property
    def stream_function(self) -> Floats:
        """(columns - 1, levels): the flow towards the stream below each level, between columns."""
        links, cells, column = self.mesh.links, self.mesh.soil, self.mesh.column
        streamward = self.flow * (column[links.upper] - column[links.lower])
        through = np.bincount(links.cell, streamward, cells.size).reshape(cells.shape)
        return np.pad(np.cumsum(through, axis=1), ((0, 0), (1, 0)))

    @property
    def water_table(self) -> Floats:
        """The highest points of zero pressure, one (x, z) in each column."""
        z = self.mesh.z[self.mesh.node]
        pressure = self.head[self.mesh.node] - z
        columns, last = np.arange(len(z)), z.shape[1] - 1
        wet = np.where(pressure >= -1e-9, np.arange(last + 1), 0).max(axis=1)
        dry = np.minimum(wet + 1, last)
        below, above = pressure[columns, wet], pressure[columns, dry]
        crossed = (below >= -1e-9) & (above < -1e-9)
        rise = np.divide(
            z[columns, dry] - z[columns, wet], below - above, out=np.ones(len(z)), where=crossed
        )
        return np.column_stack((self.mesh.columns, z[columns, wet] + below * rise))

    def head_at(self, x: ArrayLike, z: ArrayLike) -> Floats:
        """Total head at some points, as the slice solver reads it."""
        grid, _ = self.pressures()
        axes = grid[1:, 0], grid[0, 1:]
        places = [np.clip(at, axis[0], axis[-1]) for at, axis in zip((x, z), axes)]
        return RegularGridInterpolator(axes, grid[1:, 1:])(tuple(np.broadcast_arrays(*places)))

    def pressures(self) -> Pressures:
        """The grid and the table, carried on to the end of the ground."""
        table, heads = self._with_shores(self.water_table, self._level_heads())
        start, end = table[-1, 0] + 1e-4, self.aquifer.ground[-1, 0]
        if end > start + 1e-4:
            behind = between(self.table_behind, start, end)
            table = np.vstack((table, behind))
            heads = np.vstack((heads, np.repeat(behind[:, 1:], heads.shape[1], axis=1)))
        grid = np.zeros((len(table) + 1, heads.shape[1] + 1))
        grid[1:, 0], grid[0, 1:], grid[1:, 1:] = table[:, 0], self.mesh.levels, heads
        return grid, table

    @property
    def _tolerance(self) -> float:
        return 0.005 * self.aquifer.height

    def _with_shores(self, table: Floats, heads: Floats) -> tuple[Floats, Floats]:
        """Add a column wherever the stream meets the ground between two nodes.

        The head along the ground bends there. Interpolated straight across, it would put excess
        pressure under the water's edge, and lift thin slips that are in truth sound.
        """
        mesh, stream = self.mesh, self.aquifer.stream_level
        depth = stream - mesh.z[mesh.surface]
        clear = np.minimum(abs(depth[:-1]), abs(depth[1:])) > 1e-6
        for i in np.flatnonzero(clear & ((depth[:-1] > 0) != (depth[1:] > 0)))[::-1]:
            share, width = depth[i] / (depth[i] - depth[i + 1]), np.diff(mesh.columns)[i]
            column = heads[i] + share * (heads[i + 1] - heads[i])
            reach = max(width, abs(depth[i] - depth[i + 1]))
            fading = np.exp(np.minimum(mesh.levels - stream, 0.0) / reach)
            excess = np.interp(stream, mesh.levels, column) - stream
            column -= excess * fading / np.interp(stream, mesh.levels, fading)
            table = np.insert(table, i + 1, (mesh.columns[i] + share * width, stream), axis=0)
            heads = np.insert(heads, i + 1, column, axis=0)
        return table, heads

    def _level_heads(self) -> Floats:
        """Heads at (columns, levels). Just above the ground they continue its cells' gradients,
        so that interpolation is right in the cells that it cuts."""
        mesh = self.mesh
        z, head = mesh.z[mesh.node], self.head[mesh.node]
        thickness = np.diff(z)
        soil = thickness > 0
        gradient = np.divide(np.diff(head), thickness, out=np.zeros(soil.shape), where=soil)
        beside = np.pad(gradient, ((1, 1), (0, 0)))
        landward = np.pad(soil[1:], ((0, 1), (0, 0)))
        gradient = np.where(soil, gradient, np.where(landward, beside[2:], beside[:-2]))
        risen = np.pad(np.cumsum(gradient * np.diff(mesh.levels), axis=1), ((0, 0), (1, 0)))
        buried = z[:, -1] < level_at(self.aquifer.ground, mesh.columns) - self._tolerance
        return np.where(buried[:, None], head, head[:, :1] + risen)


def uniform_pressures(head: float) -> Pressures:
    """One head everywhere, and no water table."""
    return np.array([[0.0, 0.0, 1.0], [0.0, head, head], [1.0, head, head]]), np.empty((0, 2))


def with_pressures(cases: Cases, pressures: Sequence[Pressures]) -> Cases:
    """The cases with these grids, padded to one shape by repeating their last heads."""
    shape = np.max([(3, 3), *(grid.shape for grid, _ in pressures)], axis=0)
    grids = np.empty((cases.size, *shape))
    for padded, (grid, _) in zip(grids, pressures):
        columns, levels = grid.shape
        padded[:columns, :levels] = grid
        padded[:columns, levels:] = grid[:, -1:]
        padded[columns:] = padded[columns - 1]
        padded[columns:, 0] += np.arange(1, shape[0] - columns + 1)
        padded[0, levels:] += np.arange(1, shape[1] - levels + 1)
    tables = Lines.of(table for _, table in pressures)
    return cases.with_water(grids=grids, table=tables, seeps=False)
