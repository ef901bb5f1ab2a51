"""Draw the example's result over its relief: example_picture.py FOLDER."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from qgis.core import QgsApplication, QgsVectorLayer

from streambank_stability.plugin.desktop.example import hillshade, stream_lines
from streambank_stability.plugin.desktop.map_layout import save_map_picture


def draw(folder: Path) -> None:
    """The colours are those stored in the GeoPackage."""
    banks = QgsVectorLayer(f"{folder}/banks.gpkg|layername=banks_bank_lines", "Banks after a flood")
    relief = hillshade(folder / "dem.tif", "Relief")
    layers = [banks, stream_lines(folder / "streams.gpkg", "Streams"), relief]
    save_map_picture(layers, relief.extent(), folder / "map.png")


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QgsApplication([], False)
    application.initQgis()
    draw(Path(sys.argv[1]))
    application.exitQgis()
