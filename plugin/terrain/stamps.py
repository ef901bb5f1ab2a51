"""What shows that a raster's files have changed, without reading them."""

from __future__ import annotations

import html
import os
import re
from collections.abc import Callable
from pathlib import Path

from ..errors import NoIdentity

# QGIS writes statistics beside a raster, or into a mosaic, merely by opening it.
_BESIDE = (".aux.xml", ".ovr")
_REMARKS = re.compile(rb"<(Metadata|Histograms)\b.*?</\1>|\s", re.DOTALL)
_SOURCES = re.compile(rb"<Source(?:Filename|Dataset)\b[^>]*>([^<]*)<")


def stamps(path: str, files_of: Callable[[str], list[str]]) -> list[object]:
    """The name, size and time of each file of a raster, through mosaics of mosaics."""
    found: list[object] = []
    for name in files_of(path):
        if not os.path.exists(name):
            raise NoIdentity(name)
        if name.lower().endswith(".vrt"):
            found += [_mosaic(name)] if os.path.samefile(name, path) else stamps(name, files_of)
        elif not name.lower().endswith(_BESIDE):
            found.append((name, os.path.getsize(name), os.stat(name).st_mtime_ns))
    return found


def _mosaic(path: str) -> bytes:
    """Its text. GDAL does not list a source that is no file, such as a netCDF variable."""
    text = Path(path).read_bytes()
    for source in _SOURCES.findall(text):
        name = html.unescape(source.decode(errors="replace"))
        if not (os.path.exists(name) or os.path.exists(Path(path).parent / name)):
            raise NoIdentity(name)
    return _REMARKS.sub(b"", text)
