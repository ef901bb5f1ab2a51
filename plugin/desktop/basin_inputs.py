"""From a job's soil and water parameters to the sources that studies take."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateTransform,
    QgsExpression,
    QgsFeature,
    QgsGeometry,
    QgsProperty,
    QgsWkbTypes,
)

from ..arrays import Floats
from ..errors import InputError, raise_together
from ..formats.hgs import open_hgs
from ..formats.tables import Table
from ..stability.checks import faults
from ..studies.analysis import Analysis
from ..studies.basin import Basin
from ..studies.soil_choice import SOIL_TABLE_COLUMNS, SoilMap, soil_from_values
from ..studies.water_levels import LevelRaster, Reprojection, WaterRules, WaterSources
from ..water.model import Model
from ..water.model_levels import ModelSampler
from .compat import plain
from .frames import Bounds, Crs, Frame, describe, is_placed, metres_per_unit, name_of, overlap
from .job import Job
from .rasters import open_raster
from .sources import read_rows
from .terrain_inputs import Terrain


class Models(NamedTuple):
    """A run's surface and subsurface output, either of which may be missing."""

    olf: Model | None
    pm: Model | None

    def metres_per_unit(self, crs: Crs) -> float:
        """What turns coordinates in the model's CRS into those that its reader gives."""
        converted = any(model.length_unit != "m" for model in self if model)
        return metres_per_unit(crs) if converted else 1.0


def read_basin(job: Job, terrain: Terrain, analysis: Analysis) -> Basin:
    """Everything that `mapbanks` needs besides the places."""
    values = job.values()
    water, rules = read_water(job, terrain, values), read_rules(job, values)
    depth = values.get("underwater_depth_m", 0.0)
    sources = ("HGS_OLF", "STAGE_RASTER", "STREAM_DEPTH", "STAGE_SERIES")
    if rules.drawdown_m and not depth and not any(map(job.given, sources)):
        job.warn("DRAWDOWN has no effect, since there is no stream. Give STREAM_DEPTH or the like.")
    soils = read_soils(job, values, terrain.frame)
    return Basin(soils, terrain.dem, terrain.cutting, water, rules, values, depth, analysis)


def read_rules(job: Job, values: Mapping[str, float]) -> WaterRules:
    """Drawdown and the two guards."""
    if values.get("drawdown_m") and job.raw("PORE_PRESSURE") == "steady_seepage":
        job.warn(
            "steady_seepage lets the bank drain after the DRAWDOWN, so fs is higher than just "
            "after a quick fall. For that, use hydrostatic or seepage_under_table."
        )
    guards = job.switch("LIMIT_SUCTION"), job.switch("RAISE_WATER_TABLE")
    return WaterRules(values.get("drawdown_m", 0.0), *guards)


def read_soils(job: Job, values: Mapping[str, float], frame: Frame | None) -> SoilMap:
    """SOILS, or else the one soil of the parameters. `frame` is None for banks with no place."""
    preset = job.choice("SOIL")
    if not job.given("SOILS"):
        return SoilMap.single(soil_from_values(values, preset, job))
    rows = read_rows(job, "SOILS", SOIL_TABLE_COLUMNS)
    if not rows.is_spatial or all(shape.isEmpty() for shape in rows.geometries):
        return SoilMap.from_table(rows.table, None, values, preset, job)
    if QgsWkbTypes.geometryType(rows.geometry_type) != QgsWkbTypes.GeometryType.PolygonGeometry:
        raise InputError("SOILS must be polygons, or a table without geometry.")
    if frame is None:
        raise InputError("SOILS has polygons, but the banks have no geometry. Use a soil table.")
    box = job.source("SOILS").sourceExtent()
    extent = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
    crs = rows.crs if is_placed(rows.crs) else frame.admit("SOILS", rows.crs, extent, job)
    if not overlap(frame.bounds_in(crs), extent):
        job.warn(
            f"SOILS covers {describe(extent, crs)}, and so none of {frame.name}, which covers "
            f"{describe(frame.bounds, frame.crs)}."
        )
    transform = QgsCoordinateTransform(crs, frame.crs, frame.context)
    outlines = []
    for geometry in rows.geometries:
        shape = QgsGeometry(geometry.constGet().segmentize()) if not geometry.isEmpty() else None
        if shape is not None:
            shape.get().dropMValue()
            shape.get().dropZValue()
            if is_placed(crs) and is_placed(frame.crs):
                shape.transform(transform)
        outlines.append(b"" if shape is None else bytes(shape.asWkb()))
    return SoilMap.from_table(rows.table, outlines, values, preset, job)


def read_models(job: Job) -> Models:
    """Open HGS_OLF and HGS_PM."""
    opened = [
        open_hgs(job.path(name), domain, job.choice("MODEL_UNITS")) if job.given(name) else None
        for name, domain in (("HGS_OLF", "olf"), ("HGS_PM", "pm"))
    ]
    for model in filter(None, opened):
        for warning in model.warnings:
            job.warn(warning)
    return Models(*opened)


def model_crs(job: Job, models: Models, extent: Bounds, frames: list[Frame]) -> Crs:
    """MODEL_CRS, or else that of the first of `frames` that the model then overlaps."""
    chosen = job.crs("MODEL_CRS")
    if chosen.isGeographic():
        raise InputError("MODEL_CRS is in degrees, but a model's coordinates are lengths.")
    for frame in frames:
        crs = chosen if chosen.isValid() else frame.crs
        if overlap(frame.bounds_in(crs), [edge / models.metres_per_unit(crs) for edge in extent]):
            if not chosen.isValid() and is_placed(crs):
                job.warn(f"The model has no CRS, so {name_of(crs)} is assumed. MODEL_CRS sets it.")
            break
    else:
        if frames:
            raise InputError(
                f"{frames[0].name} and the model do not overlap. The model covers "
                f"{describe(extent, chosen)}; {frames[0].name} covers "
                f"{describe(frames[0].bounds, frames[0].crs)}. Set MODEL_CRS to the model's CRS."
            )
        crs = chosen
    if metres_per_unit(crs) != 1 and models.metres_per_unit(crs) == 1:
        job.warn("The model's CRS is not in metres, but its depths were read so. See MODEL_UNITS.")
    return crs


def read_water(job: Job, terrain: Terrain, values: Mapping[str, float]) -> WaterSources:
    """The sources of the stream level and the water table."""
    job.only_one("the stream level", "HGS_OLF", "STAGE_RASTER", "STREAM_DEPTH", "STAGE_SERIES")
    job.only_one("the water table", "HGS_PM", "WATER_TABLE_RASTER", "WATER_TABLE_DEPTH")
    sampler, to_model = None, terrain.frame.to(terrain.frame.crs)
    if any(models := read_models(job)):
        sampler = ModelSampler.from_models(
            *models, job.optional_number("TIME"), wet_depth_m=job.number("WET_DEPTH", 0, 10)
        )
        to_model = _to_model(job, terrain, models, sampler.extent)
    return WaterSources(
        sampler,
        to_model,
        job.switch("ABSOLUTE_LEVELS"),
        _level_raster(job, "STAGE_RASTER", terrain),
        _stream_depths(job, terrain.rows.table)[terrain.row_of_stream]
        if job.given("STREAM_DEPTH")
        else None,
        _level_raster(job, "WATER_TABLE_RASTER", terrain),
        values.get("water_table_depth_m"),
    )


def _to_model(job: Job, terrain: Terrain, models: Models, extent: Bounds) -> Reprojection:
    frame, lines = terrain.frame, terrain.output_crs
    crs = model_crs(
        job, models, extent, [frame, frame._replace(crs=lines, bounds=frame.bounds_in(lines))]
    )
    reproject, factor = frame.to(crs), models.metres_per_unit(crs)
    return reproject if factor == 1 else lambda points: reproject(points) * factor


def _level_raster(job: Job, name: str, terrain: Terrain) -> LevelRaster | None:
    if not job.given(name):
        return None
    layer = job.raster_layer(name)
    raster = open_raster(layer, None, terrain.z_unit).raster
    return LevelRaster(
        raster, terrain.frame.to(terrain.frame.admit(name, layer.crs(), raster.bounds, job))
    )


def _stream_depths(job: Job, table: Table) -> Floats:
    """STREAM_DEPTH on each row: a number, a field, or any QGIS expression."""
    value = job.raw("STREAM_DEPTH")
    text = value.asExpression() if isinstance(value, QgsProperty) else str(value).strip()
    text = text.removeprefix("field:").removeprefix("expression:")
    cells = table.cells(text) if table.has(text) else _evaluate(job, text, table)
    depths, unread = Table.from_rows(["STREAM_DEPTH"], zip(cells)).numbers("STREAM_DEPTH")
    problems = [*unread, *faults("stream_depth_m", depths, "STREAM_DEPTH")]
    if (depths < 0).any():
        problems.append(f"STREAM_DEPTH is {np.nanmin(depths):g}, but a depth cannot be negative.")
    raise_together(list(dict.fromkeys(filter(None, problems)))[:10])
    return depths


def _evaluate(job: Job, text: str, table: Table) -> list[object]:
    expression = QgsExpression(text)
    if expression.hasParserError() or not all(map(table.has, expression.referencedColumns())):
        raise InputError(
            f"STREAM_DEPTH is {text!r}, which is neither a number (with a point for decimals) nor "
            f"a field. The fields are: {', '.join(table.names)}."
        )
    fields = job.source("SECTIONS" if job.given("SECTIONS") else "STREAMS").fields()
    context, feature, cells = job.context.expressionContext(), QgsFeature(fields), []
    for row in table.rows:
        feature.setAttributes(row)
        context.setFeature(feature)
        cells.append(plain(expression.evaluate(context)))
        if expression.hasEvalError():
            raise InputError(f"STREAM_DEPTH cannot be worked out: {expression.evalErrorString()}")
    return cells
