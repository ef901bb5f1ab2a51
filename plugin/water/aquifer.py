"""The part of one bank in which water flows: its ground, its base and its soils."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Records
from ..errors import raise_together
from ..stability.cases import Cases, PerBank
from ..stability.checks import faults
from ..stability.undercut import split_overhang
from .hydraulics import AQUIFER_DEPTH_M

HEAD_DISTANCE_HEIGHTS = 2.0
"""Unless its distance is given, the head is held this many bank heights behind the crest."""
SLIVER = 1e-3
"""In bank heights: the run that a wall is given, and the thinnest aquifer."""


class Aquifer(NamedTuple):
    """Lines are (x, z) points with x strictly increasing, and run level beyond their ends."""

    ground: Floats
    toe: Floats
    crest: Floats
    base: float
    layers: Records
    tops: list[Floats]
    """Of the layers after the first."""
    stream_level: float
    """Minus infinity without a stream."""
    table: Floats
    """The water table that the case came with. It is empty in a dry bank."""

    @property
    def height(self) -> float:
        """The bank's height, which scales the mesh."""
        return _scale(self.toe, self.crest)

    def held_station(self, head_distance_m: float) -> float:
        """Where the head is held, given a distance behind the crest or NaN."""
        if math.isnan(head_distance_m):
            head_distance_m = HEAD_DISTANCE_HEIGHTS * self.height
        return float(self.crest[0] + max(head_distance_m, SLIVER * self.height))

    def held_head(self, station: float, level: float, stream_level: float) -> float:
        """The head that a water table holds: at most the ground, and the stream's under a flood."""
        ground = float(level_at(self.ground, station))
        return stream_level if stream_level > ground else min(level, ground)

    def seeping(self, table: Floats) -> Floats:
        """A water table held to min(table, max(ground, stream level))."""
        stream = np.array([[self.toe[0], max(self.stream_level, self.base)]])
        return envelope(table, envelope(self.ground, stream, np.maximum), np.minimum)


def check_extent(head_distance_m: PerBank, aquifer_depth_m: PerBank) -> None:
    """Refuse a distance or a depth that cannot be right. NaN asks for the default."""
    found = [faults("head_distance_m", head_distance_m), faults("aquifer_depth_m", aquifer_depth_m)]
    raise_together([next(filter(None, texts)) for texts in found if any(texts)])


def aquifer_of(cases: Cases, row: int, aquifer_depth_m: float) -> Aquifer:
    """One case's aquifer. An overhang carries no flow, and is left out."""
    (points, toe, crest), _ = split_overhang(cases.banks.profile(row))
    sliver = SLIVER * _scale(points[toe], points[crest])
    ground = _leaning(points, sliver)
    lowest = float(ground[:, 1].min())
    base = lowest - aquifer_depth_m
    if math.isnan(base):
        base = float(cases.each(cases.loads.base_level)[row])
    if math.isnan(base):
        base = lowest - AQUIFER_DEPTH_M
    first, stop = cases.soils.start[row : row + 2]
    stream_level = float(cases.each(cases.water.stream_level)[row])
    return Aquifer(
        ground,
        ground[toe],
        ground[crest],
        min(base, lowest - sliver),
        cases.soils.layers[first:stop],
        [_leaning(cases.soils.tops.points(layer), sliver) for layer in range(first + 1, stop)],
        -math.inf if math.isnan(stream_level) else stream_level,
        _leaning(cases.water.table.points(row), sliver),
    )


def level_at(line: Floats, x: Floats | float) -> Floats:
    """A line's elevation at some stations."""
    return np.interp(x, line[:, 0], line[:, 1])


def between(line: Floats, left: float, right: float) -> Floats:
    """A line, cut or extended to run from one station to another."""
    inside = (line[:, 0] > left + 1e-7) & (line[:, 0] < right - 1e-7)
    x = np.concatenate(([left], line[inside, 0], [right]))
    return np.column_stack((x, level_at(line, x)))


def envelope(first: Floats, second: Floats, pick: Callable[[Floats, Floats], Floats]) -> Floats:
    """The higher (np.maximum) or the lower (np.minimum) of two lines, with their crossings."""
    x = np.union1d(first[:, 0], second[:, 0])
    gap = level_at(first, x) - level_at(second, x)
    i = np.flatnonzero(gap[:-1] * gap[1:] < 0)
    x = np.union1d(x, x[i] + (x[i + 1] - x[i]) * gap[i] / (gap[i] - gap[i + 1]))
    x = x[np.concatenate(([True], np.diff(x) > 1e-7))]
    return np.column_stack((x, pick(level_at(first, x), level_at(second, x))))


def _scale(toe: Floats, crest: Floats) -> float:
    return max(float(crest[1] - toe[1]), 0.01)


def _leaning(points: Floats, run: float) -> Floats:
    """A line whose walls lean by `run`, so that it has one elevation at each station."""
    if len(points) < 2 or np.diff(points[:, 0]).min() >= run:
        return points
    steps = run * np.arange(len(points))
    x = np.minimum.accumulate((points[:, 0] - steps)[::-1])[::-1] + steps
    return np.column_stack((x, points[:, 1]))
