"""From a job's INPUT to the banks of a table."""

from __future__ import annotations

import numpy as np

from ..studies.bank_table import BANK_COLUMNS, table_intake
from ..studies.intake import Intake
from .basin_inputs import read_soils
from .frames import Frame, bounds_of
from .job import Job
from .sources import Rows, read_rows


def read_bank_table(job: Job, rows: Rows | None = None) -> tuple[Rows, Intake]:
    """The rows of INPUT, and their banks with the soil and water parameters in their blanks."""
    values, rows = job.values(), rows or read_rows(job, "INPUT", BANK_COLUMNS)
    soils = points = frame = None
    if job.given("SOILS"):
        points = rows.points() if rows.is_spatial else np.zeros((len(rows.table), 2))
        if rows.is_spatial and np.isfinite(points).any():
            frame = Frame(rows.crs, job.context.transformContext(), bounds_of(points), "INPUT")
        soils = read_soils(job, values, frame)
        if rows.table.has("cohesion_kpa") or rows.table.has("soil"):
            job.warn("SOILS is given, so the soil columns of INPUT are not used.")
    return rows, table_intake(rows.table, values, job.choice("SOIL"), soils, job, points)
