"""Which node of a model stands for the stream at a mapped section.

A coarse model's channel may lie a cell or two off the mapped line, so it is looked for along the
section: not up or down the stream, where a lower node would always be found.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from .model_mesh import PlanMesh, lengths

_REACH_IN_CELLS = 2.0
_REACH_IN_BANK_WIDTHS = 2.0
# Where the section is probed, as shares of the reach: closely near the line.
_PROBES = np.linspace(-1, 1, 19) * np.abs(np.linspace(-1, 1, 19))
# A node at the end of the reach must lie this share of the local relief lower to be preferred.
_DISTANCE_PENALTY = 0.4
# A wet node is part of the bed within this share of the relief, and half the bank's height.
_BED_SHARE = 0.25
_CHOICES = 6


class Channel(NamedTuple):
    """For each section, the nodes of the model's channel bed, the likeliest first."""

    nodes: Ints
    inside: Bools
    cell_m: Floats

    @classmethod
    def find(
        cls,
        mesh: PlanMesh,
        ground: Floats,
        points: Floats,
        to_crest: Floats,
        bank_height: Floats,
    ) -> Channel:
        """Find the low ground near each point. Water plays no part, so this holds for all times."""
        places = mesh.place(points)
        inside, cell = places.inside, mesh.cell_size(places)
        nodes = np.zeros((len(points), _CHOICES), dtype=np.int64)
        points, to_crest = points[inside], to_crest[inside]
        width = lengths(to_crest)
        reach = np.maximum(_REACH_IN_CELLS * cell[inside], _REACH_IN_BANK_WIDTHS * width)
        span = to_crest * (reach / np.maximum(width, 1e-9))[:, None]
        near = np.column_stack((places.corners[inside], _along(mesh, points, span)))
        near.sort(axis=1)

        rise = ground[near]
        rise -= rise.min(axis=1, keepdims=True)
        repeated = np.diff(near, axis=1, prepend=-1) == 0
        relief = np.maximum(_median(rise, repeated), 1e-3)[:, None]
        distance = lengths(mesh.points.take(near, axis=0) - points[:, None]) / reach[:, None]
        score = np.where(repeated, np.inf, rise / relief + _DISTANCE_PENALTY * distance)

        best = score.argmin(axis=1)[:, None]
        tolerance = np.minimum(_BED_SHARE * relief, np.abs(bank_height[inside, None]) / 2)
        on_bed = np.abs(rise - np.take_along_axis(rise, best, 1)) <= tolerance
        score[~on_bed] = np.inf
        ranked = np.argsort(score, axis=1, kind="stable")[:, :_CHOICES]
        ranked = np.where(np.isfinite(np.take_along_axis(score, ranked, 1)), ranked, best)
        nodes[inside] = np.take_along_axis(near, ranked, 1)
        return cls(nodes, inside, cell)


def _along(mesh: PlanMesh, points: Floats, span: Floats) -> Ints:
    """The two nodes nearest to each probe. A section's two banks often share theirs."""
    span = np.round(span, 3)
    span[(span[:, 0] < 0) | ((span[:, 0] == 0) & (span[:, 1] < 0))] *= -1
    lines = np.column_stack((points, span))
    order = np.lexsort(lines.T)
    fresh = (np.diff(lines[order], axis=0, prepend=np.nan) != 0).any(axis=1)
    line_of = np.empty(len(lines), dtype=np.int64)
    line_of[order] = np.cumsum(fresh) - 1
    probes = points[order[fresh], None] + _PROBES[:, None] * span[order[fresh], None]
    return mesh.nearest(probes, 2).reshape(len(probes), 2 * len(_PROBES))[line_of]


def _median(values: Floats, ignored: Bools) -> Floats:
    """Each row's upper median. Unlike the range, it is not swollen by a bluff on one side."""
    ordered = np.sort(np.where(ignored, np.inf, values), axis=1)
    return ordered[np.arange(len(values)), (~ignored).sum(axis=1) // 2]
