"""The example basin, in a project."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsBilinearRasterResampler,
    QgsHillshadeRenderer,
    QgsProject,
    QgsRasterLayer,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from ...resources.example_basin import write_example
from ..about import VERSION
from ..figures.colours import STREAM
from .compat import tr
from .styles import symbol


def hillshade(path: Path, name: str) -> QgsRasterLayer:
    """A DEM as a pale relief, under which results stand out."""
    layer = QgsRasterLayer(str(path), name)
    layer.setRenderer(QgsHillshadeRenderer(layer.dataProvider(), 1, 315, 45))
    layer.renderer().setOpacity(0.6)
    layer.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())
    return layer


def stream_lines(path: Path, name: str) -> QgsVectorLayer:
    """Streams as thin blue lines."""
    layer = QgsVectorLayer(str(path), name, "ogr")
    layer.setRenderer(QgsSingleSymbolRenderer(symbol(layer, STREAM, 0.8)))
    return layer


def load_example(iface: Any) -> dict[str, Any]:
    """Generate the basin if need be, show it, and return the parameters of its wet run."""
    folder = Path(QgsApplication.qgisSettingsDirPath(), "streambank_example", VERSION)
    if not (folder / "finished").exists():
        write_example(folder)
        (folder / "finished").touch()
    dem = hillshade(folder / "dem.tif", tr("Example DEM"))
    soils = QgsVectorLayer(str(folder / "soils.gpkg"), tr("Example soils"), "ogr")
    streams = stream_lines(folder / "streams.gpkg", tr("Example streams"))
    project = QgsProject.instance()
    for layer in (dem, soils, streams):
        project.addMapLayer(layer)
    project.layerTreeRoot().findLayer(soils).setItemVisibilityChecked(False)
    if not project.crs().isValid():
        project.setCrs(dem.crs())
    canvas = iface.mapCanvas()
    canvas.setExtent(canvas.mapSettings().layerExtentToOutputExtent(dem, dem.extent()))
    canvas.refresh()
    return {
        "STREAMS": streams.id(),
        "DEM": dem.id(),
        "SOILS": soils.id(),
        "HGS_OLF": str(folder / "wet.olf.dat"),
        "HGS_PM": str(folder / "wet.pm.dat"),
        "MODEL_CRS": dem.crs(),
    }
