"""Read vector layers and table files into tables and arrays."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from qgis.core import (
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
    QgsWkbTypes,
)

from ..arrays import Floats
from ..formats.tables import Table, read_table
from .algorithm import TABLE_FILES
from .compat import plain
from .frames import Crs, vertices
from .job import Job
from .outputs import NO_GEOMETRY


class Rows(NamedTuple):
    """A source's cells, with a feature id and a geometry for each row."""

    table: Table
    ids: list[int]
    geometries: list[QgsGeometry]
    geometry_type: Any
    crs: Crs

    @property
    def is_spatial(self) -> bool:
        """Whether the source has geometry at all."""
        return bool(self.geometry_type != NO_GEOMETRY)

    def shapes(self) -> list[bytes | None] | None:
        """The geometries in well-known binary, to write them out again."""
        if not self.is_spatial:
            return None
        return [None if shape.isNull() else bytes(shape.asWkb()) for shape in self.geometries]

    def points(self) -> Floats:
        """A point (x, y) on each geometry; NaN without one."""
        spots = [shape.pointOnSurface() for shape in self.geometries]
        found = [
            (np.nan, np.nan) if s.isEmpty() else (s.asPoint().x(), s.asPoint().y()) for s in spots
        ]
        return np.array(found, dtype=float).reshape(-1, 2)


def features_in(source: Any, job: Job) -> Iterator[Any]:
    """Every feature, valid or not: the readers judge geometry themselves."""
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    for index, feature in enumerate(source.getFeatures(QgsFeatureRequest(), unchecked)):
        if index % 1000 == 0:
            job.check()
        yield feature


def read_rows(job: Job, name: str, expected: Iterable[str] = ()) -> Rows:
    """A parameter's rows. `expected` column names help to find a text file's header."""
    if path := _table_file(job, name):
        table = read_table(path, expected)
        for warning in table.warnings:
            job.warn(warning)
        return Rows(table, list(range(1, len(table) + 1)), [], NO_GEOMETRY, Crs())
    source = job.source(name)
    features = list(features_in(source, job))
    cells = ([plain(value) for value in feature.attributes()] for feature in features)
    return Rows(
        Table.from_rows(source.fields().names(), cells, f"{name} ({source.sourceName()})"),
        [feature.id() for feature in features],
        [feature.geometry() for feature in features],
        source.wkbType(),
        source.sourceCrs(),
    )


def _table_file(job: Job, name: str) -> str:
    """The path of a plain table file, unless QGIS has filtered it, edited it or given it shape."""
    value = job.raw(name)
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        narrowed = value.featureLimit >= 0 or getattr(value, "filterExpression", "")
        if value.selectedFeaturesOnly or narrowed:
            return ""
        value = value.source.staticValue()
    if not (isinstance(value, str) and os.path.isfile(value)):
        layer = job.algorithm.parameterAsVectorLayer({name: value}, name, job.context)
        if layer is None or layer.isSpatial() or layer.subsetString() or layer.isModified():
            return ""
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        value = "" if parts.get("layerName") or layer.vectorJoins() else parts.get("path") or ""
    return str(value) if value.lower().endswith(TABLE_FILES) else ""


def line_parts(geometry: QgsGeometry) -> list[Floats]:
    """The vertices of each part of a line, with curves straightened and touching parts joined."""
    if geometry.isEmpty() or geometry.type() != QgsWkbTypes.GeometryType.LineGeometry:
        return []
    straight = QgsGeometry(geometry.constGet().segmentize())
    if straight.isMultipart() and straight.constGet().numGeometries() > 1:
        merged = straight.mergeLines()
        straight = straight if merged.isEmpty() else merged
    return [points for part in straight.constParts() if len(points := vertices(part))]
