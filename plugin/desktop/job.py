"""One run of an algorithm: its parameters, its messages and its outputs."""

from __future__ import annotations

import os
from collections.abc import Iterable
from datetime import datetime, timezone
from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
)

from ..about import NAME, VERSION
from ..errors import InputError
from ..inputs.layers import RasterLayer, Rows
from ..inputs.request import Request
from .compat import plain
from .geodesy import QgisGeodesy
from .outputs import Outputs
from .rasters import as_raster
from .sources import Features, evaluate, read_features

FORMAT_VERSION = 1
"""Of the layers and the run record that a job writes."""


class Job(Request):
    """A request under QGIS Processing, which by itself takes a text that is no number for 0."""

    def __init__(self, algorithm: Any, parameters: dict[str, Any], context: Any, log: Any) -> None:
        super().__init__(algorithm.declare(), QgisGeodesy(context.transformContext()))
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self._log = log
        self.outputs = Outputs(algorithm, parameters, context, self)

    def info(self, message: str) -> None:
        self._log.pushInfo(message)

    def show_warning(self, message: str) -> None:
        self._log.pushWarning(message)

    def progress(self, fraction: float) -> None:
        self._log.setProgress(100 * fraction)

    def cancelled(self) -> bool:
        return bool(self._log.isCanceled())

    def supplied(self, name: str) -> Any:
        value = plain(self.parameters.get(name))
        if isinstance(value, QgsProperty):
            if self.declared[name].kind == "expression":
                return value.asExpression()
            return plain(value.value(self.context.expressionContext())[0])
        unset = isinstance(value, QgsCoordinateReferenceSystem) and not value.isValid()
        return None if unset else value

    def rows(self, name: str, expected: Iterable[str] = ()) -> Features:
        return read_features(self, name, expected)

    def raster(self, name: str) -> RasterLayer:
        return as_raster(self.raster_layer(name))

    def evaluate(self, expression: str, name: str, rows: Rows) -> list[Any] | None:
        if not rows.is_spatial:  # a table file, which QGIS may be unable to open
            return super().evaluate(expression, name, rows)
        return evaluate(expression, rows.table, self.source(name).fields(), self.context)

    def path(self, name: str) -> str:
        return str(self.algorithm.parameterAsFile(self.parameters, name, self.context))

    def source(self, name: str) -> Any:
        """A parameter's features, or None if it is not given."""
        if not self.given(name):
            return None
        features = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if features is None:
            raise InputError(f"{name}: {self.describe(name)} cannot be opened as a vector layer.")
        return features

    def raster_layer(self, name: str) -> Any:
        """A parameter's raster layer, which must be given."""
        layer = self.algorithm.parameterAsRasterLayer(self.parameters, name, self.context)
        if layer is None or not layer.isValid():
            raise InputError(f"{name}: {self.describe(name)} cannot be opened as a raster.")
        return layer

    def crs(self, name: str) -> QgsCoordinateReferenceSystem:
        if not self.given(name):
            return QgsCoordinateReferenceSystem()
        crs = self.algorithm.parameterAsCrs(self.parameters, name, self.context)
        if not crs.isValid():
            raise InputError(f"{name} is {self.raw(name)!r}. Give a known CRS, like EPSG:26914.")
        return crs

    def describe(self, name: str) -> str:
        """A parameter's value as text: a layer by its source, without any password."""
        value = self.raw(name)
        selected = getattr(value, "selectedFeaturesOnly", False)
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        elif isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.staticValue() or value.asExpression()
        if isinstance(value, str) and self.algorithm.parameterDefinition(name).type() in _LAYERS:
            value = QgsProcessingUtils.mapLayerFromString(value, self.context, False) or value
        if isinstance(value, QgsMapLayer):
            parts = QgsProviderRegistry.instance().decodeUri(value.providerType(), value.source())
            local = parts.get("path") and "://" not in value.source().replace("file://", "")
            value = value.source() if local else f"{value.name()} ({value.providerType()} layer)"
        if isinstance(value, str) and os.path.isfile(value.partition("|")[0]):
            value = os.path.join(os.getcwd(), value)
        elif isinstance(value, QgsCoordinateReferenceSystem):
            value = value.authid() or value.toWkt()
        elif isinstance(value, (list, tuple)):
            value = ",".join(map(str, value))
        return f"{value}{' (selected features)' * bool(selected)}"

    def record(self) -> dict[str, str]:
        """What was run, on what, and what it warned of."""
        record = {
            "format_version": str(FORMAT_VERSION),
            "plugin": NAME,
            "plugin_version": VERSION,
            "qgis_version": Qgis.QGIS_VERSION,
            "algorithm": f"streambank:{self.algorithm.name()}",
            "finished": datetime.now(timezone.utc).isoformat(timespec="seconds"),
        }
        for definition in self.algorithm.parameterDefinitions():
            if not definition.isDestination() and self.given(definition.name()):
                record[definition.name()] = self.describe(definition.name())
        return record | {"warnings": "\n".join(self.warnings), "summary": "\n".join(self.summary)}


_LAYERS = ("source", "raster", "vector")
