"""From the heads in layers of cells to one water table per plan column."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from .model import Groundwater
from .model_columns import SATURATION_DEPTH_M


class Layers(NamedTuple):
    """Arrays have a row for each layer, from the top down. Every column has an active cell."""

    x: Floats
    y: Floats
    ground_m: Floats
    bottoms: Floats
    active: Bools

    @property
    def highest(self) -> tuple[Ints, Ints]:
        """The index of each column's highest active cell."""
        return _first(self.active)

    @property
    def lowest(self) -> tuple[Ints, Ints]:
        """The index of each column's lowest active cell."""
        layer, column = _first(self.active[::-1])
        return len(self.active) - 1 - layer, column

    def from_heads(self, head: Floats) -> Groundwater:
        """The head of the highest wet cell, or else the column's base. A dry cell's may be NaN."""
        wet = self.active & (head > self.bottoms)
        dry = ~wet.any(axis=0)
        table = np.where(dry, self.bottoms[self.lowest], head[_first(wet)])
        return self._groundwater(table, np.full(len(table), np.nan), wet, dry)

    def from_pressures(self, pressure: Floats, saturation: Floats | None) -> Groundwater:
        """The groundwater, given the pressure head at the centres of variably saturated cells.

        The table is hydrostatic from the highest saturated cell, which stays right in thick
        layers, but no higher than the centre of the unsaturated cell above. Under ponded water it
        is that water's level.
        """
        tops = np.vstack((self.ground_m, np.minimum(self.bottoms[:-1], self.ground_m)))
        centres, top, lowest = (tops + self.bottoms) / 2, self.highest, self.lowest
        wet = self.active & (pressure >= 0)
        wet[top] &= wet[np.minimum(top[0] + 1, lowest[0]), top[1]]  # alone, it is a wetting front
        (layer, column), head, dry = _first(wet), centres + pressure, ~wet.any(axis=0)
        table = np.minimum(head[layer, column], centres[layer - 1, column])
        table = np.where(wet[top], self.ground_m + pressure[top], table)
        table = np.where(dry, head[lowest], table)
        mean = np.full(len(table), np.nan)
        if saturation is not None:
            floor = np.maximum(table, self.ground_m - SATURATION_DEPTH_M)
            thickness = np.maximum(tops - np.maximum(self.bottoms, floor), 0) * self.active
            total, water = thickness.sum(axis=0), (thickness * saturation).sum(axis=0)
            mean = np.clip(np.divide(water, total, out=np.ones_like(total), where=total > 0), 0, 1)
        return self._groundwater(table, mean, wet, table < self.bottoms[lowest])

    def _groundwater(
        self, table: Floats, saturation: Floats, wet: Bools, below_model: Bools
    ) -> Groundwater:
        perched = (np.logical_or.accumulate(wet, axis=0) & self.active & ~wet).any(axis=0)
        return Groundwater(self.x, self.y, self.ground_m, table, saturation, perched, below_model)


def _first(marked: Bools) -> tuple[Ints, Ints]:
    return marked.argmax(axis=0), np.arange(marked.shape[1])
