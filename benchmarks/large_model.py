"""A made-up HydroGeoSphere run of any size, as Tecplot text, on any ground."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from scipy.ndimage import minimum_filter

from streambank_stability.plugin.arrays import Floats, Ints
from streambank_stability.resources.example_tecplot import write_tecplot

SHEET_DEPTHS_M = (30.0, 20.0, 14.0, 10.0, 7.0, 5.0, 3.5, 2.0, 1.0, 0.0)
TIMES_S = (0.0, 43_200.0, 86_400.0)


def write_large_model(
    folder: Path,
    ground: Callable[[Floats, Floats], Floats],
    west: float,
    south: float,
    east: float,
    north: float,
    nodes: int = 1_000_000,
    times: Sequence[float] = TIMES_S,
) -> tuple[Path, Path]:
    """Write the olf and pm files, the second with at least `nodes` nodes in ten sheets.

    Nodes within 0.3 m of the lowest ground around them are wet, and deeper at each time. The
    water table lies about a metre under the ground, and at the stream's level under the stream.
    """
    columns = nodes / len(SHEET_DEPTHS_M)
    across = max(2, round(math.sqrt(columns * (east - west) / (north - south))))
    up = max(2, math.ceil(columns / across))
    x, y = np.meshgrid(np.linspace(west, east, across), np.linspace(south, north, up))
    z = np.asarray(ground(x.ravel(), y.ravel()), dtype=float).reshape(x.shape)
    wet = (z <= minimum_filter(z, 5) + 0.3).ravel()
    top, faces = np.column_stack((x.ravel(), y.ravel(), z.ravel())), _quadrilaterals(up, across)
    mesh = np.concatenate([top - (0, 0, depth) for depth in SHEET_DEPTHS_M])
    bricks = np.hstack((faces, faces + len(top)))
    bricks = np.concatenate([bricks + n * len(top) for n in range(len(SHEET_DEPTHS_M) - 1)])

    surface, soil = {}, {}
    for time, rise in zip(times, np.linspace(0, 0.5, len(times))):
        depth = np.where(wet, 0.3 + rise, 0.0)
        head = np.tile(top[:, 2] + np.where(wet, depth, rise / 2 - 1.2), len(SHEET_DEPTHS_M))
        surface[time] = {"Head": top[:, 2] + depth, "Depth": depth}
        soil[time] = {"Head": head, "Sat": np.clip(1 + 0.2 * (head - mesh[:, 2]), 0.3, 1)}
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    return (
        write_tecplot(folder / "largeo.olf.dat", "olf", top, faces, surface),
        write_tecplot(folder / "largeo.pm.dat", "pm", mesh, bricks, soil),
    )


def _quadrilaterals(up: int, across: int) -> Ints:
    first = np.arange(up * across).reshape(up, across)[:-1, :-1].ravel()
    return first[:, None] + (0, 1, across + 1, across)
