"""Terrain with known banks. Streams flow east along y = 0, so the left bank is north."""

import numpy as np
from array_raster import ArrayRaster

from streambank_stability.plugin.terrain import (
    CutSettings,
    cut_sections,
    lay_transects,
    uniform_scale,
)

METRES = uniform_scale(1.0)
STREAM = np.array([[-20.0, 0.0], [20.0, 0.0]])
BANK = [(0, 0), (4, 0), (8, 3)]  # 3 m high: the toe is 4 m from the line and the crest 8 m


def channel(left=BANK, right=None, bed=100.0):
    """The ground z(x, y) of a straight channel, from each side's (distance, height) points."""
    points = [(-d, h) for d, h in (right or left)[::-1]] + list(left)
    return lambda x, y: bed + np.interp(y, *np.transpose(points)) + 0 * x


def grid(ground, cell=0.5, half_x=40.0, half_y=60.0):
    """Values and transform of a raster with a cell centred on the origin."""
    nx, ny = round(half_x / cell), round(half_y / cell)
    x, y = np.meshgrid(np.arange(-nx, nx + 1) * cell, np.arange(ny, -ny - 1, -1) * cell)
    return ground(x, y), (-(nx + 0.5) * cell, cell, 0, (ny + 0.5) * cell, 0, -cell)


def dem(ground, **size):
    return ArrayRaster(*grid(ground, **size))


def cut(raster, streams=(STREAM,), spacing=10.0, scale=METRES, **settings):
    return cut_sections(lay_transects(streams, spacing, scale), raster, CutSettings(**settings))


def offset(sections, station):
    """How far a station lies from y = 0."""
    return abs(sections.position(station)[:, 1])


def has(sections, note):
    return np.array([note in notes.split(";") for notes in sections.notes])


def distance_to(line, x, y):
    nearest = np.full(np.shape(x), np.inf)
    for (x0, y0), (dx, dy) in zip(line, np.diff(line, axis=0)):
        t = np.clip(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy), 0, 1)
        nearest = np.minimum(nearest, np.hypot(x - x0 - t * dx, y - y0 - t * dy))
    return nearest
