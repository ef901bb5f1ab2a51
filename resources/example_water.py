"""The example basin's water, as a model would report it. The levels are drawn, not simulated."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay, cKDTree

from ..plugin.arrays import Floats
from .example_tecplot import write_tecplot
from .example_terrain import HEIGHT_M, WIDTH_M, Valley, sample


class State(NamedTuple):
    """One output time. Heights are above the creek's bed."""

    hour: float
    stage_m: float
    bank_water_m: float
    """The water table a few metres into the bank, which lags behind the creek."""


BASE_FLOW_M = 0.4
RUNS = {
    "wet": (
        State(0, BASE_FLOW_M, 0.7),
        State(12, 1.8, 1.2),
        State(24, 3.3, 2.4),
        State(36, 3.1, 3.1),
        State(48, 1.8, 3.0),
        State(60, 0.7, 2.8),
    ),
    "dry": (State(0, 0.15, 0.2),),
}
_SHEET_DEPTHS = np.array([1.0, 0.3, 0.1, 0.0])  # shares of a column's height, from its base up
_DRY_FILM_M = 1e-4


def write_runs(folder: Path, valley: Valley, origin: tuple[float, float]) -> dict[str, Path]:
    """Write the surface and subsurface output of the wet and the dry run."""
    points = _nodes(valley)
    triangles = Delaunay(points).simplices.astype(np.int64)
    bed, share, distance, half_width = _nearest_stream(valley, points)
    ground = sample(valley.ground, points)
    in_channel = distance <= half_width
    ground[in_channel] = np.minimum(ground, bed + 0.12)[in_channel]  # through the culvert
    base = bed - 6
    z = (ground - _SHEET_DEPTHS[:, None] * (ground - base)).ravel()

    plan = points + origin
    faces = triangles[:, [0, 1, 2, 2]]
    layers = range(len(_SHEET_DEPTHS) - 1)
    prisms = np.vstack([np.hstack((faces, faces + len(plan))) + k * len(plan) for k in layers])
    olf_nodes = np.column_stack((plan, ground))
    pm_nodes = np.column_stack((np.tile(plan, (len(_SHEET_DEPTHS), 1)), z))
    inland = np.maximum(distance - half_width, 0)
    files = {}
    for run, states in RUNS.items():
        olf, pm = {}, {}
        for state in states:
            stream = bed + share * state.stage_m
            depth = np.where(inland < 20, np.maximum(stream - ground, _DRY_FILM_M), _DRY_FILM_M)
            stored = bed + (0.35 + 0.65 * share) * state.bank_water_m + 0.008 * inland
            table = stream + (stored - stream) * (1 - np.exp(-inland / 1.0))
            head = np.tile(np.minimum(table, np.maximum(ground, stream)), len(_SHEET_DEPTHS))
            saturation = 0.3 + 0.7 * (1 + np.maximum(z - head, 0) ** 2) ** -0.25
            olf[3600.0 * state.hour] = {"Head": ground + depth, "Depth": depth}
            pm[3600.0 * state.hour] = {"Head": head, "Sat": saturation}
        files[f"{run}_olf"] = write_tecplot(folder / f"{run}.olf.dat", "olf", olf_nodes, faces, olf)
        files[f"{run}_pm"] = write_tecplot(folder / f"{run}.pm.dat", "pm", pm_nodes, prisms, pm)
    return files


def _nodes(valley: Valley) -> Floats:
    """A graded mesh: rows of nodes along each stream, in a coarse grid."""
    rows = [(stream.points[::8], 2.0) for stream in valley.streams]
    for offset, steps in ((3.0, 8), (7.0, 12), (14.0, 20), (28.0, 36)):
        for stream in valley.streams:
            arm = stream.left[::steps] * (stream.half_width_m + offset)
            rows += [(stream.points[::steps] + side * arm, 0.6 * offset) for side in (1, -1)]
    x, y = np.meshgrid(np.linspace(0, WIDTH_M, 31), np.linspace(0, HEIGHT_M, 21))
    grid = np.column_stack((x.ravel(), y.ravel()))
    on_edge = ((grid == 0) | (grid == (WIDTH_M, HEIGHT_M))).any(axis=1)
    points = grid[on_edge]
    for row, gap in (*rows, (grid[~on_edge], 20.0)):
        row = row[((row > 0.1) & (row < (WIDTH_M - 0.1, HEIGHT_M - 0.1))).all(axis=1)]
        row = np.delete(row, cKDTree(row).query_pairs(1.5, output_type="ndarray")[:, 1], axis=0)
        points = np.vstack((points, row[cKDTree(points).query(row)[0] > gap]))
    return points.round(2)


def _nearest_stream(valley: Valley, points: Floats) -> Floats:
    """For each point, the nearest stream's bed, share of the flow, distance and half width.

    Near its mouth a tributary is as deep as the creek's backwater makes it.
    """
    found = []
    for stream in valley.streams:
        distance, step = stream.nearest(points)
        backwater = 1 - (stream.bed[step] - stream.bed[-1]) / 1.5
        share = np.maximum(stream.flow_share, backwater)
        found.append(np.broadcast_arrays(stream.bed[step], share, distance, stream.half_width_m))
    every = np.array(found)
    return every[(every[:, 2] - every[:, 3]).argmin(axis=0), :, np.arange(len(points))].T
