"""The example basin's landscape: a meandering creek, cut into the floor of a loess valley.

Coordinates are metres east and north of the basin's south-west corner. The creek flows east.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.interpolate import CubicSpline
from scipy.spatial import cKDTree

from ..plugin.arrays import Floats, Ints

WIDTH_M, HEIGHT_M = 1200, 800
VERTEX_STEPS = 8
"""A mapped stream line keeps one step in so many."""
_STEP_M = 0.5
_ROAD_X = 819.0


class Stream(NamedTuple):
    """A centre line, at half-metre steps downstream, and its channel at each step."""

    name: str
    points: Floats
    bed: Floats
    bend: Floats
    """From -1 to 1. Positive where the stream turns left."""
    half_width_m: float
    flow_share: float
    """Its depth of water, as a share of the main stem's."""

    @property
    def left(self) -> Floats:
        """Unit vectors towards the left bank."""
        along = np.gradient(self.points, axis=0)
        return along[:, ::-1] * (-1, 1) / np.linalg.norm(along, axis=1, keepdims=True)

    def nearest(self, points: Floats, within: float = np.inf) -> tuple[Floats, Ints]:
        """Each point's distance from the line (infinite beyond `within`), and its nearest step."""
        distance, step = cKDTree(self.points).query(points, distance_upper_bound=within)
        return distance, np.minimum(step, len(self.points) - 1)


class Valley(NamedTuple):
    """The ground, as 1 m cells with the southern row first, and its streams."""

    ground: Floats
    floodplain: Floats
    """The same, before the channels were cut."""
    streams: list[Stream]


def sample(grid: Floats, points: Floats) -> Floats:
    """A grid's values at points."""
    return ndimage.map_coordinates(grid, points.T[::-1] - 0.5, order=1, mode="nearest")


def valley_axis(x: Floats) -> Floats:
    """The northing of the middle of the valley."""
    return 430 - 0.06 * x + 42 * np.sin(x / 210 + 0.3)


def floor_edge(x: Floats, side: int) -> Floats:
    """The northing at which the valley floor ends, to the north (1) or the south (-1)."""
    scallops = 16 * np.sin(x / 61 + 2 * side) + 7 * np.sin(x / 27 - side)
    return valley_axis(x) + side * (128 + 0.02 * x + scallops)


def build_valley(rng: np.random.Generator) -> Valley:
    """Raise the valley, cut its channels, and lay a road across it."""
    x, y = np.meshgrid(np.arange(WIDTH_M) + 0.5, np.arange(HEIGHT_M) + 0.5)
    cells = np.column_stack((x.ravel(), y.ravel()))
    floor = 412 - 0.0028 * x + 0.004 * np.abs(y - valley_axis(x)) + 0.16 * _noise(rng, 45)
    line = _meanders()
    chainage = _STEP_M * np.arange(len(line))
    incision = 3.4 + 0.8 * np.sin(chainage / 290 - 1.9) + 0.0002 * chainage
    bed = np.minimum.accumulate(411.9 - 0.0028 * _smooth(line[:, 0], 120) - incision)
    streams = [Stream("Willow Creek", line, bed - 0.0002 * chainage, _bend(line, 32), 3.5, 1.0)]
    for name, route in (
        ("Plum Branch", [(110, 799), (160, 715), (238, 650), (275, 575), (318, 500), (330, 380)]),
        ("Elm Branch", [(420, 1), (455, 95), (470, 175), (540, 250), (585, 330), (600, 480)]),
        ("Cedar Branch", [(1075, 799), (1040, 700), (1020, 610), (985, 520), (1000, 250)]),
    ):
        streams.append(_tributary(name, np.array(route, dtype=float), streams[0], floor, rng))

    floodplain = floor + _uplands(x, y, streams[1:], rng) + _old_meanders(x, y)
    floodplain += 0.035 * _noise(rng, 5) + 0.012 * _noise(rng, 1.2)
    ground = floodplain.copy()
    roughness = 0.3 * _noise(rng, 6).ravel()
    for stream in streams:
        _cut(ground.reshape(-1), floodplain.ravel(), cells, stream, roughness, rng)
    return Valley(_with_road(ground, floodplain, x, y), floodplain, streams)


def _noise(rng: np.random.Generator, scale_m: float) -> Floats:
    """A smooth random grid whose deviation is 1."""
    spectrum = np.fft.rfft2(rng.standard_normal((HEIGHT_M, WIDTH_M)))
    field = np.fft.irfft2(ndimage.fourier_gaussian(spectrum, scale_m, n=WIDTH_M))
    return field / field.std()


def _smooth(values: Floats, metres: float) -> Floats:
    return ndimage.gaussian_filter1d(values, metres / _STEP_M, axis=0, mode="nearest")


def _evenly(points: Floats) -> Floats:
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    return CubicSpline(along, points)(np.arange(0, along[-1], _STEP_M))


def _bend(line: Floats, tight_radius_m: float) -> Floats:
    heading = np.unwrap(np.arctan2(*np.gradient(line, axis=0).T[::-1]))
    curvature = _smooth(np.gradient(heading) / _STEP_M, 6)
    # Erosion is strongest a little downstream of a bend's apex.
    return np.tanh(1.4 * tight_radius_m * ndimage.shift(curvature, 14, order=0, mode="nearest"))


def _meanders() -> Floats:
    """A sine-generated curve whose wavelength and swing wander, bent along the valley."""
    s = np.arange(0, 3000, _STEP_M)
    phase = 2 * np.pi * s / 300 + 0.9 * np.sin(s / 170) + 0.5 * np.sin(s / 97 + 1)
    swing = 1.32 + 0.3 * np.sin(s / 230 + 0.6)
    heading = swing * np.sin(phase) + 0.09 * np.cos(3 * phase)
    x, y = np.cumsum(np.cos(heading)) * _STEP_M - 60, np.cumsum(np.sin(heading)) * _STEP_M
    line = _evenly(np.column_stack((x, y - _smooth(y, 150) + valley_axis(x))))
    return line[np.flatnonzero(line[:, 0] < 0)[-1] + 1 : np.argmax(line[:, 0] > WIDTH_M)]


def _tributary(
    name: str, route: Floats, main: Stream, floor: Floats, rng: np.random.Generator
) -> Stream:
    line = _evenly(_evenly(route))
    s = _STEP_M * np.arange(len(line))
    phase = s / 13 + 1.1 * np.sin(s / 41 + rng.uniform(0, 6)) + rng.uniform(0, 6)
    left = main._replace(points=line).left
    swing = (6.5 + 2 * np.sin(s / 53)) * np.tanh(s / 60)
    line = _evenly(line + left * (swing * np.sin(phase))[:, None])
    distance, step = main.nearest(line)
    mouth = int(np.argmax(distance < 12))
    junction = step[mouth] // VERTEX_STEPS * VERTEX_STEPS
    line = _evenly(np.vstack((line[: mouth - 10 : 8], main.points[junction])))
    line = np.vstack((line[:-1], main.points[junction]))
    upstream = _STEP_M * np.arange(len(line))[::-1]
    graded = _smooth(sample(floor, line), 30) + _side_floor(*line.T)
    outlet = main.bed[junction]
    incision = 1.9 + (graded[-1] - outlet - 1.9) * np.exp(-upstream / 150)
    bed = np.maximum.accumulate((graded - incision)[::-1])[::-1]
    return Stream(name, line, bed, _bend(line, 22), 1.5, 0.45)


def _side_floor(x: Floats, y: Floats) -> Floats:
    """How far a side valley's floor stands above the main one."""
    return 0.02 * np.logaddexp(0, (np.abs(y - valley_axis(x)) - 130) / 30) * 30


def _uplands(x: Floats, y: Floats, tributaries: list[Stream], rng: np.random.Generator) -> Floats:
    """Rolling hills behind a bluff, opened by side valleys and furrowed by dry draws."""
    beyond = np.maximum(y - floor_edge(x, 1), floor_edge(x, -1) - y)
    coarse = np.column_stack((x[2::5, 2::5].ravel(), y[2::5, 2::5].ravel()))
    lines = np.concatenate([_smooth(stream.points, 20)[::8] for stream in tributaries])
    away = cKDTree(lines).query(coarse)[0].reshape(HEIGHT_M // 5, -1)
    away = ndimage.zoom(away, 5, order=3, mode="nearest", grid_mode=True) - 24
    inland = -22 * np.logaddexp(-beyond / 22, -away / 22) + 4 * _noise(rng, 16)
    inland = 4 * np.logaddexp(0, inland / 4)
    hills = 7 * np.tanh(inland / 45) + 17 * (1 - np.exp(-inland / 150))
    hills *= 1 + 0.09 * _noise(rng, 50) + 0.025 * _noise(rng, 14)
    return _side_floor(x, y) + _eroded(hills, rng) + 0.004 * hills * _noise(rng, 4)


def _eroded(hills: Floats, rng: np.random.Generator) -> Floats:
    """Let runoff carve branching draws, by the stream power law on 4 m cells."""
    z = hills[2::4, 2::4].copy()
    rows, columns = z.shape
    moves = [(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]
    strides = np.array([i * columns + j for i, j in moves])
    lengths = np.hypot(*np.transpose(moves))[:, None]
    cell = np.arange(z.size)
    for _ in range(36):
        rim = np.pad(z, 1, constant_values=np.inf)
        around = [rim[1 + i : 1 + i + rows, 1 + j : 1 + j + columns] for i, j in moves]
        drops = np.maximum(z - np.array(around), 0).reshape(8, -1)
        # Chance keeps the draws from following the grid's eight directions.
        way = (drops / lengths * rng.uniform(0.55, 1, drops.shape)).argmax(axis=0)
        drop = drops[way, cell]
        receiver = np.where(drop > 0, cell + strides[way], z.size)
        area, jump = np.ones(z.size + 1), np.append(receiver, z.size)
        for _ in range(7):  # each pass doubles the length of flow path that is summed
            area, jump = area + np.bincount(jump, area, z.size + 1), jump[jump]
        z -= (drop * np.minimum(0.03 * area[:-1] ** 0.62, 0.9)).reshape(z.shape)
        z = ndimage.gaussian_filter(z, 0.41, mode="nearest")
    worn = ndimage.gaussian_filter(z - hills[2::4, 2::4], 0.7)
    return hills + ndimage.zoom(worn, 4, order=3, mode="nearest", grid_mode=True)


def _old_meanders(x: Floats, y: Floats) -> Floats:
    """The shallow scars of loops that the creek has left."""
    scars = np.zeros_like(x)
    for east, north, radius in ((205, -72, 34), (455, 70, 34), (690, -72, 40), (1110, 80, 38)):
        dy = y - valley_axis(np.array(float(east))) - north
        dx = x - east + 0.3 * dy + 6 * np.sin(dy / 19 + east)
        arc = np.clip(0.5 + np.sign(north) * dy / radius, 0, 1)
        scars -= 0.55 * arc * np.exp(-(((np.hypot(dx / 1.25, dy) - radius) / 5) ** 2))
    return scars


def _cut(
    ground: Floats,
    floodplain: Floats,
    cells: Floats,
    stream: Stream,
    roughness: Floats,
    rng: np.random.Generator,
) -> None:
    """Cut a channel in place: a cut bank outside each bend, and a point bar inside it."""
    distance, step = stream.nearest(cells, within=32)
    near = np.flatnonzero(np.isfinite(distance))
    distance, step = distance[near], step[near]
    side = np.sign(((cells[near] - stream.points[step]) * stream.left[step]).sum(axis=1))
    outer = -side * stream.bend[step]
    wander = ndimage.gaussian_filter1d(rng.standard_normal(len(stream.bed)), 28, mode="wrap")
    angle = np.interp(outer, (-1, -0.5, 0, 0.6, 1), (15, 22, 37, 54, 66))
    angle *= 1 + 0.07 * side * np.clip(wander[step] / wander.std(), -2, 2)
    if stream.flow_share < 1:  # a mouth must not notch the bank opposite
        angle[step == len(stream.bed) - 1] = 70
    up_bank = distance - stream.half_width_m + roughness[near] * np.minimum(distance / 4, 1)
    dish = 0.12 * np.minimum(distance / stream.half_width_m, 1) ** 2
    channel = stream.bed[step] + dish + np.maximum(up_bank, 0) * np.tan(np.radians(angle))
    rounding = np.interp(outer, (-1, 0.3), (0.35, 0.05))
    cut = -rounding * np.logaddexp(-channel / rounding, -floodplain[near] / rounding)
    fade = np.clip((32 - distance) / 8, 0, 1)
    ground[near] = np.minimum(ground[near], fade * cut + (1 - fade) * floodplain[near])


def _with_road(ground: Floats, floodplain: Floats, x: Floats, y: Floats) -> Floats:
    """A road on fill. The creek passes under it in a culvert, which a DEM does not show."""
    middle = _ROAD_X - 0.09 * (y - 400)
    grade = _smooth(sample(floodplain, np.column_stack((middle[:, 0], y[:, 0]))), 12) + 0.9
    slack = np.maximum(np.abs(x - middle) - 4.5, 0) / 2.2
    return np.clip(ground, grade[:, None] - slack, grade[:, None] + slack)
