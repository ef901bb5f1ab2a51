"""From a map's units to true metres on the ground.

Nothing is reprojected. A ground scale gives, at each point, the matrix that turns a small
step (dx, dy) on the map into metres (east, north), whatever the projection does there.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..errors import InputError

GroundScale = Callable[[Floats, Floats], Floats]
ToLonLat = Callable[[Floats, Floats], tuple[Floats, Floats]]

_EQUATOR_RADIUS_M = 6378137.0  # WGS 84; other datums' ellipsoids differ by under 0.02%
_ECCENTRICITY_SQUARED = 0.00669437999014


def uniform_scale(metres_per_unit: float = 1.0) -> GroundScale:
    """The scale of a local grid, whose unit is the same length everywhere."""
    if not 0 < metres_per_unit < np.inf:
        raise InputError(
            f"A map unit of {metres_per_unit} m is impossible: it must be above zero. "
            "Check the layer's CRS."
        )

    def scale(x: Floats, y: Floats) -> Floats:
        return np.tile(metres_per_unit * np.eye(2), (np.size(x), 1, 1))

    return scale


def scale_from_lonlat(to_lonlat: ToLonLat) -> GroundScale:
    """The scale of any CRS, from its transformation to longitude and latitude in degrees."""

    def metres_per_step(x: Floats, y: Floats, dx: Floats, dy: Floats) -> Floats:
        lon, lat = np.radians(to_lonlat(np.append(x - dx, x + dx), np.append(y - dy, y + dy)))
        (lon0, lon1), (lat0, lat1) = lon.reshape(2, -1), lat.reshape(2, -1)
        middle = (lat0 + lat1) / 2
        middle[abs(middle) > np.pi / 2] = np.nan
        w = 1 - _ECCENTRICITY_SQUARED * np.sin(middle) ** 2
        turn = (lon1 - lon0 + np.pi) % (2 * np.pi) - np.pi
        east = _EQUATOR_RADIUS_M / np.sqrt(w) * np.cos(middle) * turn
        north = _EQUATOR_RADIUS_M * (1 - _ECCENTRICITY_SQUARED) / w**1.5 * (lat1 - lat0)
        return np.column_stack((east, north)) / 2

    def scale(x: Floats, y: Floats) -> Floats:
        x, y = np.ravel(x).astype(float), np.ravel(y).astype(float)
        # Small for degrees, yet well above rounding for metres and feet.
        step = np.where(np.maximum(abs(x), abs(y)) <= 400, 1e-3, 1.0)
        with np.errstate(invalid="ignore"):
            columns = (
                metres_per_step(x, y, step, 0.0 * step),
                metres_per_step(x, y, 0.0 * step, step),
            )
            jacobian = np.stack(columns, axis=2) / step[:, None, None]
            lost = ~(abs(np.linalg.det(jacobian)) > 0)
        if lost.any():
            raise InputError(
                f"The point ({x[lost][0]:.8g}, {y[lost][0]:.8g}) has no place on the Earth in "
                "the DEM's CRS. Check that each layer has the CRS that it was made in."
            )
        return jacobian

    return scale


def ground_length(jacobian: Floats, step: Floats) -> Floats:
    """The lengths in metres of steps (n, 2) on the map."""
    return np.hypot(*np.einsum("nij,nj->in", jacobian, step))


def leftward_of(tangent: Floats, jacobian: Floats) -> Floats:
    """The map step of one ground metre to the left of each tangent."""
    (a, b), (c, d) = jacobian.transpose(1, 2, 0)
    heading = np.arctan2(
        c * tangent[:, 0] + d * tangent[:, 1], a * tangent[:, 0] + b * tangent[:, 1]
    )
    east, north = -np.sin(heading), np.cos(heading)
    return np.column_stack((d * east - b * north, a * north - c * east)) / (a * d - b * c)[:, None]
