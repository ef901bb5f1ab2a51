"""A dam's release from a file: any record of discharge that the gauge reader takes."""

from __future__ import annotations

import os

import numpy as np

from ..errors import InputError
from ..feedback import Feedback
from ..water.releases import HOUR_S, Hydrograph
from .gauge_columns import find_readings
from .gauges import GaugeOptions, read_gauge
from .ratings import Rating
from .tables import read_table

_GREATEST_FLOW = 2.0**20
_AS_IT_IS = Rating(np.array([0.0, _GREATEST_FLOW]), np.array([0.0, 1.0]))
"""The gauge reader gives stages. Through this rating they are discharges, scaled."""
_EXPECTED = ("datetime", "time", "time_h", "flow_m3_s", "discharge_m3_s", "discharge_cfs")


def read_hydrograph(
    path: str | os.PathLike[str], repeats: bool, zone: str = "", feedback: Feedback | None = None
) -> Hydrograph:
    """Hours count from the first reading. A schedule, which has `duration_h`, closes itself."""
    table = read_table(path, _EXPECTED)
    found = find_readings(table, "discharge")
    if found is None:
        raise InputError(
            f"{table.source} has no discharge. Its columns are {', '.join(table.names)}. Name one "
            "flow_m3_s or flow_cfs."
        )
    if (found.values < 0).any():
        raise InputError(f"{table.source} has a negative flow. Correct it, or leave it blank.")
    record = read_gauge(path, GaugeOptions(zone=zone, rating=_AS_IT_IS))
    for warning in record.warnings:
        if "START_TIME" not in warning:
            (feedback or Feedback()).warn(warning.partition(" MAX_GAP")[0])
    hours, flows = (record.times_s - record.times_s[0]) / HOUR_S, record.stage_m * _GREATEST_FLOW
    if repeats and table.has("duration_h") and (last := table.numbers("duration_h").values[-1]) > 0:
        hours, flows = np.append(hours, hours[-1] + last), np.append(flows, flows[0])
    if repeats and flows[0] != flows[-1]:
        raise InputError(
            f"{table.source} starts at {flows[0]:g} m³/s and ends at {flows[-1]:g}, but with "
            "REPEAT it must end as it starts. Add that last row."
        )
    return Hydrograph(hours, flows, repeats)
