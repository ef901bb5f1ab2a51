"""A map with its legend and scale bar, on a QGIS print layout."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsLayoutExporter,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor, QFont, QFontDatabase, QImage

from .geodesy import is_placed, metres_per_unit

MARGIN_MM = 48.0


def add_map(
    layout: QgsPrintLayout, layers: Sequence[Any], box: QRectF, extent: QgsRectangle, keyed: int = 0
) -> tuple[QgsLayoutItemLegend, QgsLayoutItemScaleBar]:
    """Draw layers, the first on top, in a box given in millimetres. One is in the legend."""
    view = QgsLayoutItemMap(layout)
    layout.addLayoutItem(view)
    view.attemptSetSceneRect(box)
    view.setCrs(layers[keyed].crs())
    view.setLayers(list(layers))
    view.zoomToExtent(extent)
    view.setFrameEnabled(True)
    view.setFrameStrokeColor(QColor("#999999"))

    legend = QgsLayoutItemLegend(layout)
    legend.setAutoUpdateModel(False)
    legend.model().rootGroup().clear()
    legend.model().rootGroup().addLayer(layers[keyed])
    legend.setLinkedMap(view)
    layout.addLayoutItem(legend)
    legend.attemptMove(QgsLayoutPoint(box.left() + 3, box.top() + 3))

    bar = _scale_bar(layout, view)
    bar.attemptMove(QgsLayoutPoint(box.left() + 3, box.bottom() - bar.rect().height() - 3))
    return legend, bar


def _scale_bar(layout: QgsPrintLayout, view: QgsLayoutItemMap) -> QgsLayoutItemScaleBar:
    """In metres on the ground. A map without a CRS is in local metres."""
    placed, units = is_placed(view.crs()), QgsUnitTypes.DistanceUnit
    if placed:
        layout.project().setCrs(view.crs())
        layout.project().setEllipsoid("WGS84")
    bar = QgsLayoutItemScaleBar(layout)
    bar.setLinkedMap(view)
    bar.setStyle("Line Ticks Up")
    width = view.extent().width() * metres_per_unit(view.crs())
    step = 10 ** math.floor(math.log10(width / 9))
    step *= max(times for times in (1, 2, 5) if times == 1 or times * step <= width / 9)
    bar.setUnits(units.DistanceMeters if placed else units.DistanceUnknownUnit)
    bar.setUnitsPerSegment(step)
    bar.setMapUnitsPerScaleBarUnit(1000 if step >= 1000 else 1)
    bar.setUnitLabel("km" if step >= 1000 else "m")
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setBackgroundEnabled(True)
    layout.addLayoutItem(bar)
    bar.resizeToMinimumWidth()
    return bar


def map_with_margin(
    layers: Sequence[Any], extent: QgsRectangle, width_mm: float, height_mm: float, keyed: int
) -> QImage:
    """A map with its legend and scale bar in a margin on the right, where they hide nothing."""
    project = QgsProject()
    project.addMapLayers(list(layers))
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(width_mm, height_mm))
    box = QRectF(0.2, 0.2, width_mm - MARGIN_MM, height_mm - 0.4)
    legend, bar = add_map(layout, layers, box, extent, keyed)
    for part, size in ((QgsLegendStyle.Style.Subgroup, 9), (QgsLegendStyle.Style.SymbolLabel, 8)):
        legend.setStyleFont(part, sized_font(size, bold=size > 8))
    legend.setSymbolWidth(5)
    legend.setSymbolHeight(3)
    legend.attemptMove(QgsLayoutPoint(box.right() + 0.5, 0))
    lettering = bar.textFormat()
    lettering.setFont(sized_font(8))
    lettering.setSize(8)
    bar.setTextFormat(lettering)
    bar.setHeight(1.5)
    bar.setLabelBarSpace(1)
    bar.resizeToMinimumWidth()
    bar.attemptMove(QgsLayoutPoint(box.right() + 1.5, height_mm - bar.rect().height() - 1))
    return QgsLayoutExporter(layout).renderPageToImage(0, dpi=200)


def sized_font(points: float, bold: bool = False) -> QFont:
    """The system's plain sans-serif."""
    font = QFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.GeneralFont).family())
    font.setPointSizeF(points)
    font.setBold(bold)
    return font
