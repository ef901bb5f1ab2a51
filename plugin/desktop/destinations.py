"""What a sink's destination names, and what writing there would lose."""

from __future__ import annotations

import os
import re
import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsDataSourceUri, QgsProviderRegistry, QgsVectorLayer

from ..errors import InputError

SPREADSHEETS = (".csv", ".xlsx", ".ods")
"""These are written without geometry."""
_SIDECARS = (".qix", ".sbn", ".sbx", ".prj", ".qpj", ".cpg")


def file_and_table(destination: str) -> tuple[Path | None, str]:
    """The file that a destination names, if any, and the layer in it, if that is named."""
    if destination.startswith("ogr:"):
        uri = QgsDataSourceUri(destination[4:])
        name, table = uri.database() or destination[4:], uri.table()
        if not name.lower().endswith(".gpkg"):
            return None, ""
    elif destination in ("", "TEMPORARY_OUTPUT") or re.match(r"\w{2,}:", destination):
        return None, ""
    else:
        name, _, table = destination.partition("|layername=")
    path = Path(os.path.abspath(name))
    return (path if path.suffix else path.with_suffix(".gpkg")), table


def check_other_format(
    name: str, path: Path, spatial: bool, crs: Any, inputs: Sequence[str]
) -> None:
    """Any file but a GeoPackage is replaced whole, and some cannot hold what is written."""
    suffix, fault = path.suffix.lower(), ""
    if suffix == ".shp" and not spatial:
        fault = "is a shapefile, but these rows have no geometry"
    elif (
        suffix in (".geojson", ".json") and spatial and not crs.authid().startswith(("EPSG", "OGC"))
    ):
        fault = "is GeoJSON, which would be read as degrees, since this CRS has no EPSG code"
    elif path.is_file():
        sources = (Path(source.partition("|")[0]) for source in inputs)
        if any(os.path.isfile(source) and path.samefile(source) for source in sources):
            fault = "is an input of this run, and would be overwritten"
        elif suffix in (".sqlite", ".xlsx", ".ods") and _layer_count(path) > 1:
            fault = "holds several layers, which would all be lost"
    if fault:
        raise InputError(f"{name}: {path} {fault}. Choose another name, or a .gpkg.")


def _layer_count(path: Path) -> int:
    return len(QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(str(path)))


def stale_sidecars(path: Path, written: Sequence[Path]) -> list[Path]:
    """An earlier shapefile's index and CRS, which would be taken for the new one's."""
    beside = [path.with_suffix(suffix) for suffix in _SIDECARS if path.suffix.lower() == ".shp"]
    return [other for other in beside if other.is_file() and other not in written]


def is_cut_short(draft: Path, rows: int) -> bool:
    """Whether a full disk has truncated a layer in a way that its count of rows does not show."""
    return any(_ends_early(path, rows) for path in draft.parent.iterdir())


def _ends_early(path: Path, rows: int) -> bool:
    suffix, size = path.suffix.lower(), path.stat().st_size
    with path.open("rb") as file:
        head = file.read(28).ljust(28, b"\xff")
        file.seek(max(size - 1, 0))
        last = file.read()
    if suffix == ".dbf":
        count, header, row = struct.unpack_from("<IHH", head, 4)
        return bool(count != rows or not row or size < header + rows * row)
    if suffix in (".shp", ".shx"):
        return size < 2 * int.from_bytes(head[24:], "big")
    return last != b"\n" if suffix == ".csv" else suffix in _SIDECARS and not size


def expect_change(package: Path, tables: Sequence[str]) -> None:
    """Make QGIS note a GeoPackage's date, so that it looks afresh once layers have been added.

    It notes none for a file that Processing opened by its bare path, and then finds no new layer
    while that one is open. Two layers of one table make it connect anew, and note the date.
    """
    twins = [QgsVectorLayer(f"{package}|layername={name}") for name in [*tables[:1]] * 2]
    twins.clear()
