"""From a job's STREAMS, DEM or SECTIONS to the places of its banks."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsWkbTypes

from ..arrays import Floats, Ints, Texts
from ..errors import InputError
from ..formats.tables import Table
from ..studies.basin import Places
from ..terrain import METRES_PER_UNIT, CutSettings, Raster, face_downstream, lay_transects
from ..terrain.sections import COARSE_CELL_M
from .features import kind_of
from .frames import Crs, Frame, bounds_of, is_placed, metres_per_unit
from .job import Job
from .rasters import open_raster
from .section_layers import is_cut, read_sections
from .sources import Rows, line_parts, read_rows

_UNIT_NAMES = {"m": "metres", "ft": "feet", "us-ft": "US survey feet"}


class Terrain(NamedTuple):
    """Where the banks are. `places.stream` counts into `row_of_stream`."""

    places: Places
    dem: Raster | None
    cutting: CutSettings
    frame: Frame
    rows: Rows
    """Those of STREAMS or of SECTIONS. Results are written in their CRS."""
    row_of_stream: Ints
    stream_ids: Texts
    """One for each row."""
    z_unit: str
    z_assumed: bool

    @property
    def output_crs(self) -> Crs:
        """That of the lines, or else the DEM's."""
        return self.rows.crs if is_placed(self.rows.crs) else self.frame.crs

    @property
    def id_kind(self) -> type:
        """The kind of the field `stream_id`."""
        return kind_of(self.stream_ids)

    def ids_of(self, streams: Ints) -> Texts:
        """The `stream_id` of banks."""
        return self.stream_ids[self.row_of_stream[streams]]

    def warn_of_units(self, job: Job, median_height_m: float) -> None:
        """Say what unit was assumed, with the evidence by which the user can judge it."""
        if self.z_assumed:
            found = "No bank was found."
            if not np.isnan(median_height_m):
                found = f"The median bank is then {median_height_m:.1f} m high."
            job.warn(
                f"The elevations declare no unit, so {_UNIT_NAMES[self.z_unit]} were assumed. "
                f"{found} If that is wrong, set Z_UNITS to m, ft or us-ft."
            )


def read_terrain(job: Job) -> Terrain:
    """Open the DEM, read the lines, and lay the transects or take the sections."""
    job.only_one("the banks' places", "STREAMS", "SECTIONS")
    name = "SECTIONS" if job.given("SECTIONS") else "STREAMS"
    if name == "STREAMS" and not (job.given("STREAMS") and job.given("DEM")):
        raise InputError("There are no banks to analyse. Give STREAMS with a DEM, or SECTIONS.")
    cutting = CutSettings(
        job.optional_number("HALF_WIDTH"),
        job.optional_number("SEARCH_DISTANCE"),
        job.number("MIN_HEIGHT"),
        job.number("MIN_ANGLE"),
    )
    rows = read_rows(job, name)
    parts = [line_parts(geometry) for geometry in rows.geometries]
    if not any(parts):
        raise InputError(f"{rows.table.source} holds no lines. Check the layer and its selection.")
    extent = bounds_of(np.concatenate([part[:, :2] for own in parts for part in own]))
    frame = Frame(rows.crs, job.context.transformContext(), extent, name)

    chosen = None if job.choice("Z_UNITS") == "auto" else job.choice("Z_UNITS")
    dem, unit, assumed = None, chosen or horizontal_unit(rows.crs), not chosen
    if job.given("DEM"):
        layer = job.raster_layer("DEM")
        usual = horizontal_unit(layer.crs() if is_placed(layer.crs()) else rows.crs)
        dem, unit, declared = open_raster(layer, chosen, usual)
        assumed = not (chosen or declared)
        if (
            chosen
            and declared
            and abs(METRES_PER_UNIT[chosen] / METRES_PER_UNIT[declared] - 1) > 1e-3
        ):
            job.warn(f"The DEM declares its elevations in {declared}, but Z_UNITS says {chosen}.")
        crs = frame.admit("DEM", layer.crs(), dem.bounds, job)
        frame = Frame(crs, frame.context, frame.bounds_in(crs), name)
    if not is_placed(frame.crs):
        _assume_local_metres(job, dem)
    into = frame.out_of(rows.crs)
    parts = [[np.column_stack((into(p[:, :2]), p[:, 2:])) for p in own] for own in parts]

    places: Places
    if dem is not None and name == "STREAMS":
        places, owners = _lay(job, parts, dem, frame)
    else:
        places = read_sections(job, rows, parts, dem, frame, cutting, METRES_PER_UNIT[unit])
        owners = np.arange(len(parts))
        flat = not QgsWkbTypes.hasZ(rows.geometry_type)
        assumed &= not is_cut(rows.table) or flat or job.switch("RESAMPLE")
    return Terrain(places, dem, cutting, frame, rows, owners, _ids(job, rows), unit, assumed)


def horizontal_unit(crs: Crs) -> str:
    """The likeliest unit of undeclared elevations: feet on a grid in feet, and else metres."""
    length = metres_per_unit(crs)
    return min(_UNIT_NAMES, key=lambda unit: abs(METRES_PER_UNIT[unit] - length))


def _assume_local_metres(job: Job, dem: Raster | None) -> None:
    if dem is not None and abs(dem.cell_steps).max() < 2e-3 and max(map(abs, dem.bounds)) <= 360:
        raise InputError("No layer has a CRS, and the DEM looks to be in degrees. Assign its CRS.")
    job.warn("No layer has a CRS, so the coordinates are taken for local metres.")


def _ids(job: Job, rows: Rows) -> Texts:
    table: Table = rows.table
    field = job.raw("ID_FIELD") or ("stream_id" if table.has("stream_id") else None)
    ids: list[Any] = table.cells(str(field)) if field else rows.ids
    return np.array(ids, dtype=object)


def _lay(job: Job, parts: list[list[Floats]], dem: Raster, frame: Frame) -> tuple[Places, Ints]:
    scale = frame.scale
    owners = np.repeat(np.arange(len(parts)), [len(own) for own in parts])
    lines, flipped = face_downstream([p[:, :2] for own in parts for p in own], dem, scale)
    if flipped.any():
        job.info(f"{flipped.sum():,} of {len(lines):,} lines ran uphill, and were reversed.")
    cell = float(dem.cell_m(scale(*lines[0][:1].T))[0])
    if cell > COARSE_CELL_M:
        job.warn(
            f"The DEM is coarse: its {cell:.0f} m cells cannot show a bank. Banks come out too "
            "gentle, and so too safe. They are marked coarse_dem. Use cells of 2 m or less."
        )
    transects = lay_transects(lines, job.number("SPACING"), scale, cell_m=cell, feedback=job)
    if not transects.size:
        raise InputError("No line of STREAMS has any length. Check the layer.")
    lost = len(parts) - len(np.unique(owners[transects.stream]))
    if lost:
        job.warn(f"{lost:,} of the {len(parts):,} streams have no geometry or no length.")
    # Chainage runs on from one part of a feature to its next.
    lengths = np.bincount(transects.stream, transects.length_m, len(lines))
    before = lengths.cumsum() - lengths
    transects.chainage_m[:] += (before - before[np.searchsorted(owners, owners)])[transects.stream]
    return transects, owners
