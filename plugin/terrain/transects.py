"""Where sections are cut: at even steps along stream lines, square to a smoothed line."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Ints, offsets
from ..errors import InputError
from ..feedback import Feedback
from .ground_scale import GroundScale, ground_length, leftward_of
from .rasters import Raster

MOST_TRANSECTS = 5_000_000
MOST_LENGTH_M = 1e8
SMOOTHING_M = 5.0
THREAD_M = np.array([8.0, 16.0, 32.0, 64.0, 128.0])  # where the bed is compared, each way

_KNOT_M = 2000.0  # the ground scale is asked for this often, and interpolated between
_LOOKOUTS_M = 2.0 * 1.6 ** np.arange(12)  # where a section looks for other channels


class Transects(NamedTuple):
    """Lines across streams, in the DEM's CRS."""

    stream: Ints  # index into the stream lines
    chainage_m: Floats  # from the line's first vertex
    length_m: Floats  # the length of stream that the transect stands for
    centre: Floats  # (n, 2), on the stream line
    leftward: Floats  # (n, 2), map units per ground metre
    clearance_m: Floats  # (n, 2), left and right: how far off another channel's line is
    thread: Floats  # (n, 2, k, 2) float32: map steps to the line up- and downstream; NaN past it
    jacobian: Floats  # (n, 2, 2), the ground scale

    @property
    def size(self) -> int:
        """The number of transects."""
        return len(self.stream)

    def take(self, rows: ArrayLike | slice) -> Transects:
        """The transects with the given indices, in that order."""
        index: Any = rows if isinstance(rows, slice) else np.asarray(rows, dtype=np.int64)
        return Transects(*(column[index] for column in self))


class _Course(NamedTuple):
    """A stream line measured on the ground."""

    stream: int
    points: Floats
    chainage: Floats
    knots: Floats  # chainages at which the scale is known
    jacobians: Floats

    @property
    def length(self) -> float:
        return float(self.chainage[-1])

    def at(self, chainage: Floats) -> Floats:
        return _interpolate(chainage, self.chainage, self.points)


def lay_transects(
    streams: Sequence[Floats],
    spacing_m: float,
    scale: GroundScale,
    *,
    cell_m: float = 0.0,
    feedback: Feedback | None = None,
) -> Transects:
    """Transects every `spacing_m`, centred on each line so that its direction is immaterial.

    A line shorter than the spacing gets one, and a line without length none. Give the
    DEM's `cell_m`, so that lines traced from cell to cell are smoothed over their steps.
    """
    feedback = feedback or Feedback()
    if not 0 < spacing_m < np.inf:
        raise InputError(f"SPACING is {spacing_m} m, but must be above zero. Try 10 m.")
    courses = _measure(streams, scale, feedback)
    counts = [max(1.0, np.floor(course.length / spacing_m + 0.5)) for course in courses]
    if sum(counts) > MOST_TRANSECTS:
        raise InputError(
            f"A SPACING of {spacing_m:g} m would give {sum(counts):,.0f} sections, and the limit "
            f"is {MOST_TRANSECTS:,}. Widen the spacing, or map the basin in parts."
        )
    start = offsets(counts)
    size = int(start[-1])
    laid = Transects(
        stream=np.empty(size, np.int64),
        chainage_m=np.empty(size),
        length_m=np.empty(size),
        centre=np.empty((size, 2)),
        leftward=np.empty((size, 2)),
        clearance_m=np.empty((size, 2)),
        thread=np.empty((size, 2, len(THREAD_M), 2), np.float32),
        jacobian=np.empty((size, 2, 2)),
    )
    smooth_centre, lines = np.empty((size, 2)), []
    for course, first, last in zip(courses, start, start[1:]):
        feedback.check()
        part = laid.take(slice(first, last))
        along, line = _smooth(course, max(SMOOTHING_M, 1.5 * cell_m))
        _lay_along(course, along, line, spacing_m, part)
        smooth_centre[first:last] = _interpolate(part.chainage_m, along, line)
        lines.append(line)
    if size:
        _find_clearance(laid, smooth_centre, np.concatenate(lines), feedback)
    return laid


def face_downstream(
    streams: Sequence[Floats], dem: Raster, scale: GroundScale, feedback: Feedback | None = None
) -> tuple[list[Floats], Bools]:
    """The lines, with those that clearly run uphill reversed, and which those were.

    The bed is the lowest ground near each of 24 points. A line runs uphill if its last
    third lies above its first by 0.1 m, and by far more than the bed's scatter.
    """
    flipped, feedback = np.zeros(len(streams), dtype=bool), feedback or Feedback()
    courses = _measure(streams, scale, feedback)
    for first in range(0, len(courses), 100):
        feedback.check()
        batch = courses[first : first + 100]
        probes = np.array([_bed_probes(course, dem) for course in batch])
        beds = dem.sample(probes[..., 0], probes[..., 1])
        for course, bed in zip(batch, np.fmin.reduce(beds, axis=2)):
            flipped[course.stream] = _climbs(bed[~np.isnan(bed)])
    return [line[::-1] if flip else line for line, flip in zip(streams, flipped)], flipped


def _bed_probes(course: _Course, dem: Raster) -> Floats:
    """Short rows of points across the line: (24, 17, 2)."""
    along = (np.arange(24) + 0.5) / 24 * course.length
    jacobian = _interpolate(along, course.knots, course.jacobians)
    leftward = leftward_of(
        course.at(along + SMOOTHING_M) - course.at(along - SMOOTHING_M), jacobian
    )
    across = np.linspace(-1, 1, 17) * max(4.0, 4 * dem.cell_m(jacobian[:1])[0])
    return course.at(along)[:, None] + across[:, None] * leftward[:, None]


def _climbs(bed: Floats) -> bool:
    third = len(bed) // 3
    if third < 2:
        return False
    rise = median(bed[-third:].tolist()) - median(bed[:third].tolist())
    if rise <= 0.1:
        return False
    steps = np.diff(bed)
    scatter = np.median(abs(steps - np.median(steps)))
    concord = np.sign(bed - bed[:, None])[np.triu_indices(len(bed), 1)].mean()  # Kendall's tau
    return bool(rise > 3 * scatter and concord > 0.5)


def _measure(streams: Sequence[Floats], scale: GroundScale, feedback: Feedback) -> list[_Course]:
    """The lines that have any length, without repeated or missing vertices."""
    lines = {}
    for index, stream in enumerate(streams):
        if len(stream) > 1:
            points = np.asarray(stream, dtype=float)[:, :2]
            points = points[np.isfinite(points).all(axis=1)]
            moves = np.diff(points, axis=0).any(axis=1)
            if moves.any():
                lines[index] = points[np.append(True, moves)]
    if not lines:
        return []
    at_start = scale(*np.array([points[0] for points in lines.values()]).T)
    rough = [
        np.append(0, ground_length(jacobian[None], np.diff(points, axis=0)).cumsum())
        for points, jacobian in zip(lines.values(), at_start)
    ]
    total = sum(along[-1] for along in rough)
    if not total <= MOST_LENGTH_M:
        raise InputError(
            f"The streams are {total / 1000:,.0f} km long, and the limit is "
            f"{MOST_LENGTH_M / 1000:,.0f} km. Check their CRS, or map the basin in parts."
        )
    knots = [np.linspace(0, along[-1], 2 + int(along[-1] / _KNOT_M)) for along in rough]
    places = [_interpolate(*known) for known in zip(knots, rough, lines.values())]
    jacobians = np.split(scale(*np.concatenate(places).T), offsets([len(k) for k in knots])[1:-1])
    courses = []
    for (index, points), along, knot, jacobian in zip(lines.items(), rough, knots, jacobians):
        feedback.check()
        local = _interpolate((along[1:] + along[:-1]) / 2, knot, jacobian)
        chainage = np.append(0, ground_length(local, np.diff(points, axis=0)).cumsum())
        courses.append(_Course(index, points, chainage, np.interp(knot, along, chainage), jacobian))
    return courses


def _interpolate(at: Floats, known: Floats, values: Floats) -> Floats:
    """`np.interp` for points or 2 by 2 matrices. As complex numbers, two columns go at once."""
    pairs = np.ascontiguousarray(values).reshape(len(known), -1).view(complex)
    found = np.empty((*at.shape, pairs.shape[1]), complex)
    for column in range(pairs.shape[1]):
        found[..., column] = np.interp(at, known, pairs[:, column])
    return found.view(float).reshape(at.shape + values.shape[1:])


def _smooth(course: _Course, deviation_m: float) -> tuple[Floats, Floats]:
    """Chainages and points of the line under a Gaussian filter that keeps its ends."""
    deviation_m = min(deviation_m, course.length / 3)
    along = np.linspace(0, course.length, int(np.ceil(2.5 * course.length / deviation_m)) + 1)
    reach = min(8, len(along) - 1)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) * along[1] / deviation_m) ** 2)
    line = course.at(along) - course.points[0]
    padded = np.concatenate((-line[reach:0:-1], line, 2 * line[-1] - line[-2 : -reach - 2 : -1]))
    smooth = [np.convolve(column, weights / weights.sum(), "valid") for column in padded.T]
    return along, np.column_stack(smooth) + course.points[0]


def _lay_along(
    course: _Course, along: Floats, line: Floats, spacing_m: float, out: Transects
) -> None:
    """Fill in one stream's transects, all but their clearance."""
    chainage = course.length / 2 + spacing_m * (np.arange(out.size) - (out.size - 1) / 2)
    edges = np.concatenate(([0], (chainage[1:] + chainage[:-1]) / 2, [course.length]))
    out.stream[:], out.chainage_m[:], out.length_m[:] = course.stream, chainage, np.diff(edges)
    out.centre[:] = course.at(chainage)
    out.jacobian[:] = _interpolate(chainage, course.knots, course.jacobians)
    tangent = _interpolate(chainage, (along[1:] + along[:-1]) / 2, np.diff(line, axis=0))
    out.leftward[:] = leftward_of(tangent, out.jacobian)
    thread = chainage[:, None, None] + np.stack((-THREAD_M, THREAD_M))
    out.thread[:] = course.at(thread) - out.centre[:, None, None]
    out.thread[(thread < 0) | (thread > course.length)] = np.nan


def _find_clearance(laid: Transects, centre: Floats, lines: Floats, feedback: Feedback) -> None:
    """How far each half section runs before it meets another channel, or its own next loop.

    Ground belongs to another channel once that channel's line is under half as far away as
    the section's centre. That happens two thirds of the way to a line straight ahead, so
    the clearance is 1.5 times the distance to that ground.
    """
    to_ground = laid.jacobian[laid.size // 2].T  # one scale serves: only ratios are compared
    tree = cKDTree(
        np.einsum("ni,ij->nj", lines, to_ground), balanced_tree=False, compact_nodes=False
    )
    laid.clearance_m[:] = np.inf
    for first in range(0, laid.size, 20000):
        feedback.check()
        rows = slice(first, first + 20000)
        origin, leftward = np.einsum("kni,ij->knj", [centre[rows], laid.leftward[rows]], to_ground)
        stretch = np.hypot(*leftward.T)
        for side, sign in enumerate((1, -1)):
            ray, clearance = sign * leftward / stretch[:, None], laid.clearance_m[rows, side]
            for distance in _LOOKOUTS_M:
                free = np.flatnonzero(clearance * stretch > distance)
                gap, nearest = tree.query(
                    origin[free] + distance * ray[free], distance_upper_bound=distance / 2
                )
                hit, nearest = free[np.isfinite(gap)], nearest[np.isfinite(gap)]
                other = tree.data[nearest] - origin[hit]
                ahead, square = (other * ray[hit]).sum(axis=1), (other**2).sum(axis=1)
                found = 2 * ahead - np.sqrt(np.maximum(4 * ahead**2 - 3 * square, 0))
                clearance[hit] = np.minimum(clearance[hit], found / stretch[hit])
