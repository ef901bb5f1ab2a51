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
from ..studies.fields import FIELDS
from ..studies.table_columns import SHAPEFILE_NAME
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
    path, sheet = _table_file(job, name)
    if path:
        table = read_table(path, expected, sheet=sheet)
        for warning in table.warnings:
            job.warn(warning)
        return Rows(table, list(range(1, len(table) + 1)), [], NO_GEOMETRY, Crs())
    source = job.source(name)
    features = list(features_in(source, job))
    cells = ([plain(value) for value in feature.attributes()] for feature in features)
    return Rows(
        Table.from_rows(
            map(_whole_name, source.fields().names()), cells, f"{name} ({source.sourceName()})"
        ),
        [feature.id() for feature in features],
        [feature.geometry() for feature in features],
        source.wkbType(),
        source.sourceCrs(),
    )


def _whole_name(name: str) -> str:
    """One of our fields' names, if a shapefile has cut it short."""
    whole = [own for own in FIELDS if own[:SHAPEFILE_NAME] == name]
    return whole[0] if len(whole) == 1 else name


def _table_file(job: Job, name: str) -> tuple[str, str | None]:
    """A plain table's file and sheet, unless it has shapes or QGIS has filtered or edited it."""
    value, sheet = job.raw(name), None
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        narrowed = value.featureLimit >= 0 or getattr(value, "filterExpression", "")
        if value.selectedFeaturesOnly or narrowed:
            return "", None
        value = value.source.staticValue()
    layer = job.algorithm.parameterAsVectorLayer({name: value}, name, job.context)
    if layer is not None and layer.isSpatial():
        return "", None
    if not (isinstance(value, str) and os.path.isfile(value)):
        if layer is None or layer.subsetString() or layer.isModified() or layer.vectorJoins():
            return "", None
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        value = parts.get("path") or ""
        sheet = plain(parts.get("layerName")) or None if value.lower().endswith(".xlsx") else None
    return (value if value.lower().endswith(TABLE_FILES) else ""), sheet


def line_parts(geometry: QgsGeometry) -> list[Floats]:
    """The vertices of each part of a line, with curves straightened and touching parts joined."""
    if geometry.isEmpty() or geometry.type() != QgsWkbTypes.GeometryType.LineGeometry:
        return []
    straight = QgsGeometry(geometry.constGet().segmentize())
    if straight.isMultipart() and straight.constGet().numGeometries() > 1:
        merged = straight.mergeLines()
        straight = straight if merged.isEmpty() else merged
    return [points for part in straight.constParts() if len(points := vertices(part))]
