"""A straight channel as files and layers. Coordinates are given relative to (EAST, NORTH)."""

import numpy as np
from generated_terrain import channel, grid
from osgeo import gdal
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)

CRS, EAST, NORTH = "EPSG:26914", 680_000.0, 4_500_000.0


def write_dem(path, ground=None, crs=CRS, z=1.0, unit=""):
    """By default, banks 3 m high with toes 4 m and crests 8 m from the line y = 0."""
    values, transform = grid(ground or channel(), cell=0.25)
    draft = gdal.GetDriverByName("MEM").Create("", *values.shape[::-1], 1, gdal.GDT_Float64)
    draft.SetGeoTransform(np.add(transform, (EAST, 0, 0, NORTH, 0, 0)).tolist())
    draft.GetRasterBand(1).WriteRaster(0, 0, *values.shape[::-1], (values / z).tobytes())
    draft.GetRasterBand(1).SetUnitType(unit)
    if crs in (CRS, None):
        draft.SetProjection(QgsCoordinateReferenceSystem(crs).toWkt() if crs else "")
        gdal.GetDriverByName("GTiff").CreateCopy(str(path), draft)
    else:
        gdal.Warp(str(path), draft, srcSRS=CRS, dstSRS=crs, resampleAlg="bilinear", dstNodata=-9999)
    return str(path)


def _layer(definition, rows, crs=CRS):
    layer = QgsVectorLayer(definition.replace("?", f"?crs={crs}&"), "layer", "memory")
    transform = QgsCoordinateTransform(
        QgsCoordinateReferenceSystem(CRS), layer.crs(), QgsProject.instance()
    )
    for geometry, *cells in rows:
        feature = QgsFeature(layer.fields())
        geometry.translate(EAST, NORTH)
        geometry.transform(transform)
        feature.setGeometry(geometry)
        feature.setAttributes(cells)
        assert layer.dataProvider().addFeature(feature)
    layer.updateExtents()
    return layer


def lines(*wkt, crs=CRS):
    """Each has a field `depth` of 2."""
    wkt = wkt or ["LineString(-20 0, 20 0)"]
    rows = [(QgsGeometry.fromWkt(text), 2.0) for text in wkt]
    return _layer(f"{wkt[0].partition('(')[0]}?field=depth:double", rows, crs)


def points(fields, rows, crs=CRS):
    """Each row starts with (x, y)."""
    shapes = [(QgsGeometry.fromPointXY(QgsPointXY(*at)), *cells) for at, *cells in rows]
    return _layer(f"Point?{fields}", shapes, crs)


def polygons(fields, rows):
    """Each row starts with a box: west, south, east and north."""
    return _layer(
        f"Polygon?{fields}", [(QgsGeometry.fromRect(QgsRectangle(*box)), *r) for box, *r in rows]
    )
