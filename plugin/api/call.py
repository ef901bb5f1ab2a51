"""A request made of a function's arguments."""

from __future__ import annotations

import difflib
import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from ..errors import InputError, raise_together
from ..inputs.frames import Crs
from ..inputs.layers import RasterLayer, Rows
from ..inputs.parameters import Parameter
from ..inputs.request import Request
from ..terrain import FileRaster, declared_unit
from .geodesy import ProjGeodesy, parse_crs
from .vectors import read_vector


class Call(Request):
    """Its layers are opened by geopandas and rasterio, and its messages go to `logging`."""

    def __init__(
        self,
        declared: Iterable[Parameter],
        arguments: Mapping[str, Any],
        progress: Callable[[float], object] | None,
    ) -> None:
        super().__init__(declared, ProjGeodesy())
        self._values = {name.upper(): value for name, value in arguments.items()}
        self._progress = progress
        problems = [self._unknown(name) for name in arguments if name.upper() not in self.declared]
        if len(self._values) < len(arguments):
            problems.append("A parameter is given twice, in different letter cases. Keep one.")
        raise_together(problems)

    def progress(self, fraction: float) -> None:
        if self._progress is not None:
            self._progress(fraction)

    def supplied(self, name: str) -> Any:
        value = self._values.get(name)
        return os.fspath(value) if isinstance(value, os.PathLike) else value

    def path(self, name: str) -> str:
        return os.path.abspath(self.raw(name)) if self.given(name) else ""

    def rows(self, name: str, expected: Iterable[str] = ()) -> Rows:
        return read_vector(name, self.raw(name), expected, self)

    def raster(self, name: str) -> RasterLayer:
        if not isinstance(path := self.raw(name), str):
            raise InputError(f"{name} is a {type(path).__name__}. Give a raster's path.")
        file = FileRaster(path)
        declared = declared_unit(band_unit=file.band_unit, wkt=file.wkt)
        return RasterLayer(parse_crs(file.wkt or None, name), declared, partial(FileRaster, path))

    def crs(self, name: str) -> Crs:
        return parse_crs(self.raw(name), name)

    def _unknown(self, name: str) -> str:
        near = difflib.get_close_matches(name.upper(), self.declared, 1)
        hint = f"Do you mean {near[0].lower()}?" if near else "The manual's reference lists them."
        return f"There is no parameter {name}. {hint}"
