"""Steady seepage in two dimensions: under a free surface, or under a given water table."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Floats
from ..feedback import Feedback
from ..stability.cases import Cases, PerBank
from ..stability.records import FAR
from .aquifer import SLIVER, Aquifer, aquifer_of, between, check_extent, envelope, level_at
from .flow_field import FlowField, uniform_pressures, with_pressures
from .free_surface import solve_free_surface
from .hydraulics import AQUIFER_DEPTH_M
from .mesh import ROWS, Mesh, build_mesh


def steady_seepage(
    cases: Cases,
    head_distance_m: PerBank = math.nan,
    aquifer_depth_m: PerBank = AQUIFER_DEPTH_M,
    feedback: Feedback | None = None,
) -> tuple[Cases, Bools]:
    """The cases with the pore pressures of steady flow, and whether each one converged.

    Each bank's water table gives the head that is held `head_distance_m` behind its crest (NaN:
    two bank heights). The base lies `aquifer_depth_m` below the lowest ground (NaN: at the
    case's base level). A dry bank stays dry. One that did not converge has NaN for its heads.
    """
    check_extent(head_distance_m, aquifer_depth_m)
    distance, depth = cases.each(head_distance_m), cases.each(aquifer_depth_m)
    return _each_bank(cases, lambda i: steady_flow(cases, i, distance[i], depth[i]), feedback)


def seepage_under_table(
    cases: Cases,
    aquifer_depth_m: PerBank = AQUIFER_DEPTH_M,
    feedback: Feedback | None = None,
    divide: bool = False,
) -> tuple[Cases, Bools]:
    """As `steady_seepage`, with each bank's own water table as the top of the flow.

    The head is held at the landward end of the ground (Taylor's drawdown model), unless that
    end is a groundwater `divide` (his recharge model).
    """
    check_extent(math.nan, aquifer_depth_m)
    depth = cases.each(aquifer_depth_m)
    return _each_bank(cases, lambda i: flow_under_table(cases, i, depth[i], divide), feedback)


def steady_flow(
    cases: Cases,
    row: int = 0,
    head_distance_m: float = math.nan,
    aquifer_depth_m: float = AQUIFER_DEPTH_M,
    rows: int = ROWS,
) -> FlowField | None:
    """One bank's solution for `steady_seepage`, or None if it is dry or does not converge."""
    aquifer = aquifer_of(cases, row, aquifer_depth_m)
    if not _has_water(aquifer):
        return None
    station, stream = aquifer.held_station(head_distance_m), aquifer.stream_level
    level = float(level_at(aquifer.table, station))
    far_head = aquifer.held_head(station, level, stream)
    table = aquifer.seeping(aquifer.table + np.array([0.0, max(far_head - level, 0.0)]))
    aquifer = aquifer._replace(base=min(aquifer.base, far_head))

    # No head exceeds the highest that is held, so the mesh can stop a row above that.
    ground = between(aquifer.ground, aquifer.ground[0, 0], station)
    lowest = ground[:, 1].min()
    highest = max(min(max(far_head, stream), ground[:, 1].max()), lowest)
    roof = highest + max(highest - lowest, aquifer.height / 4) / rows
    outline = envelope(ground, np.array([[station, roof]]), np.minimum)
    mesh = build_mesh(aquifer, outline, (lowest, highest), (stream, far_head), rows)

    solved = solve_free_surface(mesh, *steady_boundary(mesh, stream, far_head))
    return solved and FlowField(aquifer, mesh, *solved, table)


def steady_boundary(mesh: Mesh, stream_level: float, far_head: float) -> tuple[Floats, Bools]:
    """The head at each node that the stream or the far side holds, and the nodes open to air."""
    held_head, open_to_air = np.full(len(mesh.z), np.nan), np.zeros(len(mesh.z), dtype=bool)
    far_side, surface = mesh.far_side, mesh.surface
    open_to_air[far_side] = open_to_air[surface] = True
    held_head[far_side[mesh.z[far_side] <= far_head + 1e-9]] = far_head
    depth = stream_level - mesh.z[surface]
    flooded = np.pad(depth > 1e-9, 1)
    shore = (depth >= -1e-9) & (flooded[:-2] | flooded[2:])
    held_head[surface[flooded[1:-1] | shore]] = stream_level
    return held_head, open_to_air


def flow_under_table(
    cases: Cases,
    row: int = 0,
    aquifer_depth_m: float = AQUIFER_DEPTH_M,
    divide: bool = False,
    rows: int = ROWS,
) -> FlowField | None:
    """One bank's solution for `seepage_under_table`, or None if it is dry."""
    aquifer = aquifer_of(cases, row, aquifer_depth_m)
    if not _has_water(aquifer):
        return None
    table = aquifer.seeping(aquifer.table)
    outline = between(envelope(aquifer.ground, table, np.minimum), *aquifer.ground[[0, -1], 0])
    band = (outline[:, 1].min(), outline[:, 1].max())
    aquifer = aquifer._replace(base=min(aquifer.base, band[0] - SLIVER * aquifer.height))
    mesh = build_mesh(aquifer, outline, band, (aquifer.stream_level, band[0]), rows)

    held_head = np.full(len(mesh.z), np.nan)
    if not divide:
        held_head[mesh.far_side] = level_at(table, mesh.columns[-1])
    held_head[mesh.surface] = level_at(table, mesh.columns)
    solved = solve_free_surface(mesh, held_head, np.zeros(len(mesh.z), dtype=bool))
    return solved and FlowField(aquifer, mesh, *solved, table)


def _has_water(aquifer: Aquifer) -> bool:
    """Whether there is a water table, and every level is a number."""
    finite = np.isfinite(aquifer.table).all() and np.isfinite(aquifer.ground).all()
    return bool(len(aquifer.table) and finite)


def _each_bank(
    cases: Cases, flow_in: Callable[[int], FlowField | None], feedback: Feedback | None
) -> tuple[Cases, Bools]:
    listener = feedback or Feedback()
    dry = cases.water.table.counts == 0
    converged, pressures = dry.copy(), []
    for row in range(cases.size):
        listener.check()
        field = flow_in(row)
        if field is None:
            pressures.append(uniform_pressures(-FAR if dry[row] else math.nan))
        else:
            pressures.append(field.pressures())
            converged[row] = True
    return with_pressures(cases, pressures), converged
