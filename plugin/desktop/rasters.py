"""QGIS raster layers as `Raster`s, in metres."""

from __future__ import annotations

import importlib
import os
import threading
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal
from qgis.core import Qgis, QgsRectangle

from ..errors import InputError
from ..terrain import METRES_PER_UNIT, FileRaster, Raster, declared_unit

_TYPES = {"Byte": "u1", "Int8": "i1", "UInt16": "u2", "Int16": "i2", "UInt32": "u4"}
_TYPES |= {"Int32": "i4", "Float32": "f4", "Float64": "f8"}
_DTYPES = {getattr(Qgis.DataType, k): v for k, v in _TYPES.items() if hasattr(Qgis.DataType, k)}


class ProviderRaster(Raster):
    """The first band of any layer, through a copy of its QGIS provider."""

    def __init__(self, layer: Any, factor: float) -> None:
        provider = layer.dataProvider()
        if provider.dataType(1) not in _DTYPES or not provider.xSize():
            raise InputError(
                f"{layer.name()} is a picture, not a grid of elevations. Use the source data."
            )
        self._provider, self._lock = provider.clone(), threading.Lock()
        self._excluded = [(span.min(), span.max()) for span in provider.userNoDataValues(1)]
        extent, rows, columns = provider.extent(), provider.ySize(), provider.xSize()
        across, down = extent.width() / columns, -extent.height() / rows
        transform = (extent.xMinimum(), across, 0, extent.yMaximum(), 0, down)
        tag = provider.sourceNoDataValue(1) if provider.sourceHasNoDataValue(1) else None
        super().__init__(transform, (rows, columns), factor, tag)

    def read_raw(self, row: int, column: int, rows: int, columns: int) -> NDArray[Any]:
        west, across, _, north, _, down = self.transform
        x, y = west + column * across, north + row * down
        window = QgsRectangle(x, y + rows * down, x + columns * across, y)
        with self._lock:
            block = self._provider.block(1, window, columns, rows)
        if not block.isValid():
            raise InputError(
                f"The raster cannot be read near ({x:g}, {y:g}). Check that it is whole."
            )
        raw = np.frombuffer(bytes(block.data()), _DTYPES[block.dataType()]).reshape(rows, columns)
        for low, high in self._excluded:
            raw = np.where(~(raw < low) & ~(raw > high), np.nan, raw)
        if self._excluded and block.hasNoDataValue():
            raw = np.where(raw == block.noDataValue(), np.nan, raw)
        return raw


class Opened(NamedTuple):
    """`declared` is the file's own vertical unit, if it has one."""

    raster: Raster
    unit: str
    declared: str | None


def open_raster(layer: Any, unit: str | None, otherwise: str) -> Opened:
    """Read a layer in the given unit, or else in its declared one, or else in `otherwise`."""
    on_disk = layer.providerType() == "gdal" and os.path.isfile(layer.source())
    declared = declared_unit(wkt=layer.crs().toWkt())
    if layer.providerType() == "gdal" and (file := gdal.Open(layer.source())) is not None:
        band_unit = file.GetRasterBand(1).GetUnitType()
        declared = declared_unit(
            band_unit=band_unit, wkt=file.GetProjection() or layer.crs().toWkt()
        )
    unit = unit or declared or otherwise
    raster: Raster
    if on_disk and _has_rasterio() and not layer.dataProvider().userNoDataValues(1):
        raster = FileRaster(layer.source(), METRES_PER_UNIT[unit])
    else:
        raster = ProviderRaster(layer, METRES_PER_UNIT[unit])
    return Opened(raster, unit, declared)


def _has_rasterio() -> bool:
    try:
        importlib.import_module("rasterio")
    except ImportError:
        return False
    return True
