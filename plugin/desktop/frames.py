"""Coordinate systems: which one the work is done in, and how other layers reach it.

Everything goes through QGIS. pyproj 3.7 crashes QGIS when it is used on Qt's worker threads.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem as Crs,
    QgsCoordinateTransform,
    QgsCsException,
    QgsLineString,
    QgsUnitTypes,
)

from ..arrays import Floats
from ..errors import InputError
from ..feedback import Feedback
from ..studies.water_levels import Reprojection, unmoved
from ..terrain import GroundScale, scale_from_lonlat, uniform_scale

Bounds = Sequence[float]
"""West, south, east and north."""


def is_placed(crs: Crs) -> bool:
    """Whether a CRS is tied to the Earth. GeoPackages give a local grid one that is not."""
    return bool(crs.isValid() and crs.toProj() and "undefined" not in crs.description().lower())


def metres_per_unit(crs: Crs) -> float:
    """The length of a projected CRS's unit; 1 for any other."""
    if not crs.isValid() or crs.isGeographic():
        return 1.0
    if "+units=us-ft" in crs.toProj():
        return 1200 / 3937
    metres = QgsUnitTypes.DistanceUnit.DistanceMeters
    return float(QgsUnitTypes.fromUnitToUnitFactor(crs.mapUnits(), metres))


def vertices(line: QgsLineString) -> Floats:
    """A line's rows of (x, y), with z as well if it has any."""
    size = 2 + line.is3D() + line.isMeasure()
    points = np.frombuffer(bytes(line.asWkb()), float, offset=9).reshape(-1, size)
    return points[:, : 2 + line.is3D()].copy()


def reprojection(source: Crs, target: Crs, context: Any) -> Reprojection:
    """From one CRS to another; unmoved if either is not placed. It is safe on any thread."""
    if source == target or not (is_placed(source) and is_placed(target)):
        return unmoved
    transform = QgsCoordinateTransform(source, target, context)

    def reproject(points: Floats) -> Floats:
        moved = np.array(points, dtype=float).reshape(-1, 2)
        known = np.isfinite(moved).all(axis=1)
        if known.any():
            line = QgsLineString(*moved[known].T.tolist())
            try:
                line.transform(QgsCoordinateTransform(transform))
            except QgsCsException as error:
                raise InputError(
                    f"Points near {moved[known][0].round(2).tolist()} cannot go from "
                    f"{name_of(source)} to {name_of(target)}. Check that each layer has the CRS "
                    "that it was made in."
                ) from error
            moved[known] = vertices(line)[:, :2]
        return moved.reshape(np.shape(points))

    return reproject


def name_of(crs: Crs) -> str:
    """For messages."""
    return (crs.authid() or crs.description() or "a custom CRS") if is_placed(crs) else "no CRS"


def bounds_of(points: Floats) -> Bounds:
    """Of rows of (x, y)."""
    return (*np.nanmin(points, axis=0), *np.nanmax(points, axis=0))


def overlap(a: Bounds, b: Bounds) -> bool:
    """Whether two extents meet."""
    return a[0] <= b[2] and b[0] <= a[2] and a[1] <= b[3] and b[1] <= a[3]


def describe(bounds: Bounds, crs: Crs) -> str:
    """An extent, for messages."""
    west, south, east, north = bounds
    return f"x {west:.8g} to {east:.8g}, y {south:.8g} to {north:.8g} ({name_of(crs)})"


class Frame(NamedTuple):
    """The coordinates in which banks are placed, and the extent that they cover."""

    crs: Crs
    context: Any
    """QGIS's choice of datum transformations."""
    bounds: Bounds
    name: str
    """The parameter whose extent that is."""

    @property
    def scale(self) -> GroundScale:
        """True metres on the ground."""
        if not is_placed(self.crs):
            return uniform_scale(1.0)
        to_degrees = self.to(Crs("EPSG:4326"))

        def to_lonlat(x: Floats, y: Floats) -> tuple[Floats, Floats]:
            degrees = to_degrees(np.column_stack((x, y)))
            return degrees[:, 0], degrees[:, 1]

        return scale_from_lonlat(to_lonlat)

    def to(self, crs: Crs) -> Reprojection:
        """Out of the frame."""
        return reprojection(self.crs, crs, self.context)

    def out_of(self, crs: Crs) -> Reprojection:
        """Into the frame."""
        return reprojection(crs, self.crs, self.context)

    def bounds_in(self, crs: Crs) -> Bounds:
        """The frame's extent in another CRS."""
        west, south, east, north = self.bounds
        grid = np.meshgrid(np.linspace(west, east, 9), np.linspace(south, north, 9))
        return bounds_of(self.to(crs)(np.column_stack([axis.ravel() for axis in grid])))

    def admit(self, name: str, crs: Crs, bounds: Bounds, feedback: Feedback) -> Crs:
        """The CRS of another layer, which must overlap. Without one, it has the frame's."""
        own = is_placed(crs)
        if not overlap(self.bounds_in(crs), bounds):
            remedy = "Check that each has the CRS that it was made in."
            if own != is_placed(self.crs):
                remedy = f"Assign {self.name if own else name} the CRS that it was made in."
            raise InputError(
                f"{name} and {self.name} do not overlap. {name} covers {describe(bounds, crs)}; "
                f"{self.name} covers {describe(self.bounds, self.crs)}. {remedy}"
            )
        if own != is_placed(self.crs):
            bare, known, assumed = (self.name, name, crs) if own else (name, self.name, self.crs)
            feedback.warn(f"{bare} has no CRS. That of {known}, {name_of(assumed)}, is assumed.")
        return crs if own else self.crs
