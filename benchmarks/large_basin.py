"""A generated basin: 5,000 km of meandering streams on a mosaic of 1 m DEM tiles, 2.4 GB in all.

The tiles are not compressed. That makes reading them cheap, and so the plugin's share of a run
as large as it can be.
"""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np
from osgeo import gdal, osr

from streambank_stability.plugin.arrays import Floats

EPSG, WEST, SOUTH = 26914, 600_000.0, 4_400_000.0
TILE_M, TILES = 2500, 10
SIDE_M = TILE_M * TILES
APART_M, REACH_M, LENGTH_M = 130.0, 1000.0, 5_000_000.0
_SWING_M, _MEANDER_M = 14.0, 210.0


def _course(x: Floats, valley: Floats) -> tuple[Floats, Floats]:
    """The northing of a valley's stream, and its slope in plan."""
    phase = 2 * np.pi * x / _MEANDER_M + 2.4 * valley
    north = APART_M * (valley + 0.5) + _SWING_M * np.sin(phase)
    return north, 2 * np.pi * _SWING_M / _MEANDER_M * np.cos(phase)


def ground(east: Floats, north: Floats) -> Floats:
    """Banks 1.5 to 5 m high at 25° to 60°, in a plain that falls to the east."""
    x, y = np.asarray(east) - WEST, np.asarray(north) - SOUTH
    valley = y // APART_M
    centre, slope = _course(x, valley)
    side = np.sign(y - centre)
    depth = 3.25 + 1.75 * np.sin(x / 173 + 1.7 * valley)
    tangent = 1.1 + 0.62 * np.sin(x / 47 + 0.9 * valley + side)
    rise = (abs(y - centre) / np.hypot(1, slope) - 3) * tangent
    return 400 - 0.002 * x + np.clip(rise - depth, -depth, 0)


def write_dem(folder: Path) -> Path:
    """The mosaic, unless it is there already."""
    mosaic = folder / "dem.vrt"
    if mosaic.exists():
        return mosaic
    folder.mkdir(parents=True, exist_ok=True)
    crs, random, paths = osr.SpatialReference(), np.random.default_rng(0), []
    crs.ImportFromEPSG(EPSG)
    cells = np.arange(TILE_M) + 0.5
    for row, column in np.ndindex(TILES, TILES):
        west, top = WEST + column * TILE_M, SOUTH + (row + 1) * TILE_M
        paths.append(str(folder / f"tile_{row}_{column}.tif"))
        tile = gdal.GetDriverByName("GTiff").Create(
            paths[-1], TILE_M, TILE_M, 1, gdal.GDT_Float32, ["TILED=YES"]
        )
        tile.SetGeoTransform((west, 1, 0, top, 0, -1))
        tile.SetProjection(crs.ExportToWkt())
        strips = (ground(west + cells, top - some[:, None]) for some in np.split(cells, 100))
        z = np.concatenate([strip.astype("f4") for strip in strips])
        z += 0.08 * (random.random(z.shape, "f4") - 0.5)  # lidar's roughness
        tile.GetRasterBand(1).WriteRaster(0, 0, TILE_M, TILE_M, z.tobytes())
        tile = None
    gdal.BuildVRT(str(mosaic), paths).FlushCache()
    return mosaic


def write_streams(folder: Path, share: float = 1.0) -> Path:
    """A share of the streams, as reaches of about a kilometre in no order, as networks come."""
    reaches, length = [], 0.0
    for valley, reach in np.ndindex(int(SIDE_M / APART_M), int(SIDE_M / REACH_M)):
        if length < share * LENGTH_M:
            x = (REACH_M * (reach + np.linspace(0, 1, 101))).clip(20, SIDE_M - 20)
            points = np.column_stack((WEST + x, SOUTH + _course(x, np.array(valley))[0]))
            length += np.hypot(*np.diff(points, axis=0).T).sum()
            reaches.append({"type": "LineString", "coordinates": points.round(2).tolist()})
    np.random.default_rng(0).shuffle(reaches)
    features = [{"type": "Feature", "properties": {}, "geometry": line} for line in reaches]
    path = folder / f"streams_{share:g}.gpkg"
    path.unlink(missing_ok=True)
    text = json.dumps({"type": "FeatureCollection", "features": features})
    gdal.VectorTranslate(str(path), text, dstSRS=f"EPSG:{EPSG}", reproject=False, layerName="all")
    return path
