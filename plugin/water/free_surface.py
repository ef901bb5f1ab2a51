"""Steady flow with a free surface and seepage faces, on a fixed mesh (Alt's formulation).

The flux is -K (∇p + χ ∇z), with pressure head p ≥ 0 and wetness χ = 1 wherever p > 0. Each node
has one unknown: p if it is saturated, χ if it is not, or its outflow if it is held or seeps.
Given those states the equations are linear, so the answer is exact once no state changes.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats
from .mesh import Bands, Mesh

MOST_ROUNDS = 200
_TIE = 1e-8


def solve_free_surface(
    mesh: Mesh, held_head: Floats, open_to_air: Bools
) -> tuple[Floats, Floats] | None:
    """Each node's head and each link's flow, or None if the states do not settle.

    `held_head` is NaN at free nodes. Those open to the air may seep, but take no water in.
    """
    links, bands = mesh.links, Bands(mesh)
    fall = links.conductance * (mesh.z[links.upper] - mesh.z[links.lower])
    by_pressure = bands.matrix(links.conductance, -links.conductance)
    by_wetness = bands.matrix(fall, np.zeros(len(fall)))
    held = ~np.isnan(held_head)
    held_pressure = np.where(held, held_head - mesh.z, 0.0)
    may_drain = ~held & (by_wetness[:, bands.diagonal] > 0)
    bounded = held | open_to_air

    def flows(pressure: Floats, wetness: Floats) -> Floats:
        pushed = links.conductance * (pressure[links.upper] - pressure[links.lower])
        return pushed + fall * wetness[links.upper]

    drained = may_drain & (open_to_air | (mesh.z > np.nanmax(held_head)))
    tried: set[bytes] = set()
    for _ in range(MOST_ROUNDS):
        outlet = bounded & ~drained
        matrix = by_pressure.copy()
        matrix[drained] = by_wetness[drained]
        matrix[outlet] = 0.0
        matrix[outlet, bands.diagonal] = by_pressure[outlet, bands.diagonal]
        unknown = bands.solve(matrix, -mesh.outflow(flows(held_pressure, 1.0 - drained)))
        if not np.isfinite(unknown).all():
            return None
        wrong = may_drain & np.where(drained, unknown > 1 + _TIE, unknown < -_TIE * 1e-3)
        if not wrong.any():
            pressure = np.where(bounded | drained, held_pressure, unknown)
            wetness = np.where(drained, unknown, 1.0)
            return _heads(mesh, pressure, wetness, drained), flows(pressure, wetness)
        if drained.tobytes() in tried:
            # Changing one state at a time breaks a cycle (Murty's rule).
            wrong[np.flatnonzero(wrong)[1:]] = False
        tried.add(drained.tobytes())
        drained = drained ^ wrong
    return None


def _heads(mesh: Mesh, pressure: Floats, wetness: Floats, drained: Bools) -> Floats:
    """Heads with suction above the highest saturated node, and none under perched water."""
    z, saturated = mesh.z[mesh.node], ~drained[mesh.node]
    above = ~np.logical_or.accumulate(saturated[:, ::-1], axis=1)[:, ::-1]
    dry_height = np.diff(z, prepend=z[:, :1]) * (1 - wetness[mesh.node]) * above
    head = np.empty(len(mesh.z))
    head[mesh.node] = z + pressure[mesh.node] - np.cumsum(dry_height, axis=1)
    return head
