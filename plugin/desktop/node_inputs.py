"""From a job's model files to the surface nodes that `mapnodes` maps."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from ..studies.nodes import nodes_along
from ..water.model_levels import NodeLevels, node_levels, read_state
from .basin_inputs import model_crs, read_models
from .frames import Frame, bounds_of, is_placed, metres_per_unit
from .job import Job
from .sources import line_parts, read_rows


class Nodes(NamedTuple):
    """`points` are in the frame, which is the model's CRS."""

    node: Ints
    points: Floats
    levels: NodeLevels
    frame: Frame


def read_nodes(job: Job) -> Nodes:
    """Every surface node, or those along STREAMS."""
    job.only_one("the water table", "HGS_PM", "WATER_TABLE_DEPTH")
    models, context = read_models(job), job.context.transformContext()
    surface, groundwater = read_state(*models, job.optional_number("TIME"))
    if surface is None:
        raise InputError("HGS_OLF is missing. Give the model's surface output.")
    levels = node_levels(surface, groundwater, job.number("WET_DEPTH", 0, 10))
    points, frames, lines = np.column_stack((surface.x, surface.y)), [], []
    if job.given("STREAMS"):
        rows = read_rows(job, "STREAMS")
        lines = [part[:, :2] for geometry in rows.geometries for part in line_parts(geometry)]
        if not lines:
            raise InputError(f"{rows.table.source} holds no lines. Check the layer.")
        frames.append(Frame(rows.crs, context, bounds_of(np.concatenate(lines)), "STREAMS"))
    crs = model_crs(job, models, bounds_of(points), frames)
    if not is_placed(crs):
        job.warn("The model has no CRS, so the nodes are in local metres. MODEL_CRS places them.")
    points /= models.metres_per_unit(crs)
    chosen = np.arange(len(points))
    if frames:
        distance = job.optional_number("NODE_DISTANCE", 0.001)
        reach = distance and distance / metres_per_unit(crs)
        chosen = nodes_along(points, list(map(frames[0].to(crs), lines)), reach)
        if not chosen.size:
            raise InputError("No node lies along STREAMS. Check MODEL_CRS and NODE_DISTANCE.")
        job.info(f"{len(chosen):,} of the model's {len(points):,} nodes lie along the streams.")
    frame = Frame(crs, context, bounds_of(points), "the model")
    return Nodes(
        surface.node[chosen], points[chosen], NodeLevels._make(v[chosen] for v in levels), frame
    )
