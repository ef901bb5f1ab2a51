"""The water that a mesh stores and passes at given heads, after Brooks and Corey 1964.

Both are averaged over the height that a node or a link stands for, at its own total head. So a
water table that moves within one cell stores and passes what it should, however sharp the curve.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, Records
from .hydraulics import retention_curves, specific_yields
from .mesh import Mesh, sums

DRIEST = 1e-7
"""The least share of its conductivity that dry soil keeps, so that its heads stay determined."""


class _PowerLaw:
    """min(1, (air entry / suction) ** power), over spans of elevation."""

    def __init__(self, floor: Floats, roof: Floats, air_entry_m: Floats, power: Floats) -> None:
        self._ends, self._height = np.array([floor, roof]), roof - floor
        self._entry, self._power = air_entry_m, np.where(abs(power - 1) < 1e-6, 1 + 1e-6, power)

    def at_ends(self, head: Floats) -> tuple[Floats, Floats]:
        """Its integral over pressure head, and its value, at each span's floor and roof."""
        suction = (self._ends - head) / self._entry
        drained = np.maximum(suction, 1.0)
        value = np.exp(-self._power * np.log(drained))
        return self._entry * (drained - suction + (value * drained - 1) / (self._power - 1)), value

    def mean(self, at_ends: Floats) -> Floats:
        """The mean over each span of the function whose integral is given at its ends."""
        return (at_ends[0] - at_ends[1]) / self._height


class Retention:
    """The soils of one mesh."""

    def __init__(
        self, mesh: Mesh, layers: Records, water_weight: float, specific_storage: float
    ) -> None:
        links, soil = mesh.links, mesh.soil.ravel()[mesh.links.cell]
        air_entry, index = retention_curves(layers)
        entry = air_entry / water_weight
        self._conductivity = _PowerLaw(links.floor, links.roof, entry[soil], 2 + 3 * index[soil])

        # Each side of a cell lends a quarter of the cell to the node at either end of it.
        upright = np.flatnonzero(mesh.column[links.upper] == mesh.column[links.lower])
        width = np.diff(mesh.columns)[links.cell[upright] // mesh.soil.shape[1]]
        sides, side = np.unique(
            links.lower[upright] * len(layers) + soil[upright], return_inverse=True
        )
        foot, soil = np.divmod(sides, len(layers))
        floor, roof = mesh.z[foot], mesh.z[foot + 1]
        middle, soil = (floor + roof) / 2, np.tile(soil, 2)
        area = np.tile(sums(side, width / 2) * (roof - floor) / 2, 2)
        self._node: Ints = np.r_[foot, foot + 1]
        self._saturation = _PowerLaw(
            np.r_[floor, middle], np.r_[middle, roof], entry[soil], index[soil]
        )
        self._pores, self._elastic = area * specific_yields(layers)[soil], area * specific_storage

    def stored(self, head: Floats) -> tuple[Floats, Floats]:
        """The water at each node, in m³ for each metre of bank, and its derivative by head."""
        curve = self._saturation
        integral, saturation = curve.at_ends(head[self._node])
        water = self._pores * curve.mean(integral) + self._elastic * integral.mean(axis=0)
        slope = self._pores * curve.mean(saturation) + self._elastic * saturation.mean(axis=0)
        return sums(self._node, water), sums(self._node, slope)

    def passing(self, head: Floats) -> tuple[Floats, Floats]:
        """Each link's relative conductivity at a head of its own, and the derivative of that."""
        integral, value = self._conductivity.at_ends(head)
        return self._conductivity.mean(integral) + DRIEST, self._conductivity.mean(value)
