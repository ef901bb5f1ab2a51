"""A map with its legend and scale bar, on a QGIS print layout."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsLayoutExporter,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QRectF

from ..errors import InputError


def add_map(
    layout: QgsPrintLayout, layers: Sequence[Any], box: QRectF, extent: QgsRectangle
) -> None:
    """Draw layers, the first on top and in the legend, in a box given in millimetres."""
    view = QgsLayoutItemMap(layout)
    layout.addLayoutItem(view)
    view.attemptSetSceneRect(box)
    view.setCrs(layers[0].crs())
    view.setLayers(list(layers))
    view.zoomToExtent(extent)

    legend = QgsLayoutItemLegend(layout)
    legend.setAutoUpdateModel(False)
    legend.model().rootGroup().clear()
    legend.model().rootGroup().addLayer(layers[0])
    legend.setLinkedMap(view)
    layout.addLayoutItem(legend)
    legend.attemptMove(QgsLayoutPoint(box.left() + 3, box.top() + 3))

    bar = QgsLayoutItemScaleBar(layout)
    bar.setLinkedMap(view)
    bar.setStyle("Line Ticks Up")
    bar.applyDefaultSize(bar.guessUnits())
    bar.setNumberOfSegmentsLeft(0)
    bar.setBackgroundEnabled(True)
    layout.addLayoutItem(bar)
    bar.resizeToMinimumWidth()
    bar.attemptMove(QgsLayoutPoint(box.left() + 3, box.bottom() - bar.rect().height() - 3))


def save_map_picture(layers: Sequence[Any], extent: QgsRectangle, path: Path) -> None:
    """Save a map of the layers as an image about 1,400 pixels wide."""
    project = QgsProject()
    project.addMapLayers(list(layers))
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    box = QRectF(0, 0, 240, 240 * min(max(extent.height() / extent.width(), 0.4), 1.4))
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(box.width(), box.height()))
    add_map(layout, layers, box, extent)
    image = QgsLayoutExporter(layout).renderPageToImage(0, dpi=150)
    if not image.save(str(path)):
        raise InputError(f"{path} cannot be written. Check the folder and the file's ending.")
