"""The part of a bank that lidar cannot see, under the water."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Lines, offsets
from ..errors import InputError
from .sections import Sections

MOST_DEPTH_M = 100.0
_WATER_SURFACE_M = 0.25  # lidar ground this near the lowest point is taken for water


def deepen(sections: Sections, depth_m: ArrayLike) -> Sections:
    """Lower the bed by a depth, or by one for each row, and carry each bank down to it.

    From the water's edge the face goes on at the bank's own angle. Its foot is the new toe,
    with level bed before it. Rows without a bank keep their profile.
    """
    depth = np.broadcast_to(np.asarray(depth_m, dtype=float), sections.size)
    wrong = ~((depth >= 0) & (depth <= MOST_DEPTH_M))
    if wrong.any():
        raise InputError(
            f"The depth below the DEM's water surface is {depth[wrong][0]:g} m, but must be from "
            f"0 to {MOST_DEPTH_M:g} m. Use 0 if the DEM shows the bed."
        )
    if not depth.any():
        return sections
    profile, bed = sections.profile, sections.bed_m - depth
    rows = np.flatnonzero((sections.status == "ok") & (depth > 0))
    owner, first = profile.owner, profile.start[:-1].copy()
    before_toe = (profile.x <= sections.toe_m[owner]) & (
        (profile.x < sections.toe_m[owner]) | (profile.z <= sections.toe_level_m[owner])
    )
    wet = np.flatnonzero(before_toe & (profile.z <= sections.bed_m[owner] + _WATER_SURFACE_M))
    wet = wet[np.isin(owner[wet], rows)]
    np.maximum.at(first, owner[wet], wet)
    edge = first[rows]
    run = np.maximum(sections.crest_m - sections.toe_m, 0)[rows] / sections.height_m[rows]
    toe, toe_level = sections.toe_m.copy(), sections.toe_level_m.copy()
    toe[rows], toe_level[rows] = profile.x[edge] - run * (profile.z[edge] - bed[rows]), bed[rows]
    lead = np.minimum(
        profile.x[profile.start[rows]], toe[rows] - (sections.crest_level_m - bed)[rows]
    )

    kept = np.arange(len(owner)) >= first[owner]
    counts = profile.start[1:] - first
    at = offsets(counts)[rows].repeat(2)
    x = np.insert(profile.x[kept], at, np.column_stack((lead, toe[rows])).ravel())
    z = np.insert(profile.z[kept], at, bed[rows].repeat(2))
    counts[rows] += 2
    return sections._replace(
        profile=Lines(offsets(counts), x, z), toe_m=toe, toe_level_m=toe_level, bed_m=bed
    )
