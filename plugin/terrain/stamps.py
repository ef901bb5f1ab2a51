"""What shows that a raster's files have changed, without reading them."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path

from ..errors import NoIdentity

# QGIS writes statistics beside a raster, or into a mosaic, merely by opening it.
_BESIDE = (".aux.xml", ".ovr")
_REMARKS = re.compile(rb"<(Metadata|Histograms)\b.*?</\1>|\s", re.DOTALL)


def stamps(path: str, files_of: Callable[[str], list[str]]) -> list[object]:
    """The name, size and time of each file of a raster, through mosaics of mosaics."""
    found: list[object] = []
    for name in files_of(path):
        if not os.path.exists(name):
            raise NoIdentity(name)
        if name.lower().endswith(".vrt"):
            own = os.path.samefile(name, path)
            found += [_REMARKS.sub(b"", Path(name).read_bytes())] if own else stamps(name, files_of)
        elif not name.lower().endswith(_BESIDE):
            found.append((name, os.path.getsize(name), os.stat(name).st_mtime_ns))
    return found
