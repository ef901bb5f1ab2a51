"""From heads at the nodes of a three-dimensional mesh to one water table per plan column."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from .model import Groundwater

SATURATION_DEPTH_M = 3.0


class NodeColumns(NamedTuple):
    """Nodes grouped by equal x and y. Column i is order[start[i]:start[i + 1]], from below."""

    order: Ints
    start: Ints
    x: Floats
    y: Floats
    z: Floats
    """The nodes' elevations, in the order of `order`."""

    @classmethod
    def of(cls, x: Floats, y: Floats, z: Floats) -> NodeColumns:
        """Group nodes that come in any order. NodeColumns need not be of equal length."""
        order = _column_order(x, y, z).astype(np.int64)
        x, y = x[order], y[order]
        first = np.flatnonzero(np.r_[True, (x[1:] != x[:-1]) | (y[1:] != y[:-1])])
        return cls(order, np.append(first, len(order)), x[first], y[first], z[order])

    @property
    def bottom(self) -> Ints:
        """Where each column's lowest node stands in `order`."""
        return self.start[:-1]

    @property
    def top(self) -> Ints:
        """Where each column's highest node stands in `order`."""
        return self.start[1:] - 1

    def column_of_top_nodes(self) -> Ints:
        """For each node of the mesh, the column that it tops, or -1."""
        column = np.full(len(self.order), -1, dtype=np.int64)
        column[self.order[self.top]] = np.arange(len(self.x))
        return column

    def from_heads(self, head: Floats, saturation: Floats | None) -> Groundwater:
        """The groundwater, given total head at every node. NodeColumns need two nodes or more."""
        head = head[self.order]
        pressure = head - self.z
        wet = pressure >= 0
        wet[self.top] &= wet[self.top - 1]
        index = np.arange(len(wet))
        highest = np.maximum.reduceat(np.where(wet, index, -1), self.bottom)
        lowest_dry = np.minimum.reduceat(np.where(wet, len(wet), index), self.bottom)
        below_model = highest < 0
        table = head[np.where(below_model, self.bottom, self.top)]
        crossed = ~below_model & (highest < self.top)
        under = highest[crossed]
        share = pressure[under] / (pressure[under] - pressure[under + 1])
        table[crossed] = self.z[under] + share * (self.z[under + 1] - self.z[under])
        return self._groundwater(table, saturation, lowest_dry < highest, below_model)

    def from_depths(self, depth: Floats, saturation: Floats | None) -> Groundwater:
        """The groundwater, given the depth to the water table at every node."""
        ground, base = self.z[self.top], self.z[self.bottom]
        table = ground - depth[self.order[self.top]]
        below_model = table <= base + 1e-6 * (ground - base)
        return self._groundwater(table, saturation, np.zeros_like(below_model), below_model)

    def _groundwater(
        self, table: Floats, saturation: Floats | None, perched: Bools, below_model: Bools
    ) -> Groundwater:
        if saturation is None:
            mean = np.full(len(table), np.nan)
        else:
            mean = self._mean_above(table, saturation[self.order])
        return Groundwater(self.x, self.y, self.z[self.top], table, mean, perched, below_model)

    def _mean_above(self, table: Floats, saturation: Floats) -> Floats:
        """The mean by thickness, of a profile that is linear between nodes."""
        floor = np.maximum(table, self.z[self.top] - SATURATION_DEPTH_M)
        lower, upper = self.z[:-1], self.z[1:]
        thickness = upper - np.maximum(lower, np.repeat(floor, np.diff(self.start))[:-1])
        thickness[self.top[:-1]] = 0  # from one column's top to the next one's bottom
        thickness = np.maximum(thickness, 0)
        share = np.divide(thickness, upper - lower, out=np.zeros_like(upper), where=thickness > 0)
        middle = saturation[1:] - share / 2 * np.diff(saturation)
        total = np.add.reduceat(thickness, self.bottom)
        water = np.add.reduceat(thickness * middle, self.bottom)
        return np.clip(np.divide(water, total, out=np.ones_like(total), where=total > 0), 0, 1)


def _column_order(x: Floats, y: Floats, z: Floats) -> Ints:
    """By x, y and z. Of whole sheets that rise, as most meshes have, only one is sorted."""
    sheets = np.count_nonzero((x == x[0]) & (y == y[0]))
    if len(x) % sheets == 0:
        xs, ys, zs = (axis.reshape(sheets, -1) for axis in (x, y, z))
        if (xs == xs[0]).all() and (ys == ys[0]).all() and (zs[1:] > zs[:-1]).all():
            order = np.lexsort((ys[0], xs[0]))
            if ((np.diff(x[order]) != 0) | (np.diff(y[order]) != 0)).all():
                return (order[:, None] + len(order) * np.arange(sheets)).ravel()
    return np.lexsort((z, y, x))
