"""Kernels that interpolate a raster, tile by tile. Rows and columns count from a cell's centre."""

from __future__ import annotations

from ..arrays import Floats, Ints
from ..compiled import entry_kernel

TILE = 512  # no window is more than one cell wider or taller than this
OUTSIDE = -1


@entry_kernel
def find_tiles(row: Floats, column: Floats, rows: int, columns: int, tiles: Ints) -> None:
    """Number the tile that holds each point."""
    for k in range(len(tiles)):
        tiles[k] = OUTSIDE
        if 0 <= row[k] <= rows - 1 and 0 <= column[k] <= columns - 1:
            tiles[k] = int(row[k]) // TILE * columns + int(column[k]) // TILE


@entry_kernel
def window_of(row: Floats, column: Floats, points: Ints) -> tuple[int, int, int, int]:
    """The first row and column, and the numbers of each, that some points need."""
    top = bottom = row[points[0]]
    left = right = column[points[0]]
    for k in points:
        top, bottom = min(top, row[k]), max(bottom, row[k])
        left, right = min(left, column[k]), max(right, column[k])
    return int(top), int(left), int(bottom) + 2 - int(top), int(right) + 2 - int(left)


@entry_kernel
def blend(
    z: Floats, top: int, left: int, row: Floats, column: Floats, points: Ints, levels: Floats
) -> None:
    """Some points' levels in a window. A cell that has no weight is not read, and may be NaN."""
    for k in points:
        down, across = row[k] - int(row[k]), column[k] - int(column[k])
        i, j = int(row[k]) - top, int(column[k]) - left
        below, right = i + int(down > 0), j + int(across > 0)
        upper = z[i, j] + across * (z[i, right] - z[i, j])
        lower = z[below, j] + across * (z[below, right] - z[below, j])
        levels[k] = upper + down * (lower - upper)
