"""Real DEMs and surveys. `pytest -s` prints the figures that docs/terrain.md quotes."""

import csv
from itertools import groupby

import numpy as np
import pytest
from generated_terrain import cut, has
from reference_data import reference

from streambank_stability.plugin.arrays import Lines
from streambank_stability.plugin.terrain import (
    FileRaster,
    face_downstream,
    sections_from_profiles,
    uniform_scale,
)

US_FOOT = 1200 / 3937


def banks(folder, raster, lines, spacing, factor=1.0, unit=1.0):
    pytest.importorskip("rasterio")
    ogr = pytest.importorskip("osgeo.ogr")
    source = ogr.Open(str(reference(f"data/{folder}/{lines}")))
    streams = [np.array(feature.GetGeometryRef().GetPoints()) for feature in source.GetLayer()]
    dem, scale = FileRaster(reference(f"data/{folder}/{raster}"), factor), uniform_scale(unit)
    sections = cut(dem, face_downstream(streams, dem, scale)[0], spacing, scale)
    print(
        f"\n{folder}: {dict(zip(*np.unique(sections.status, return_counts=True)))}, median",
        f"{np.nanmedian(sections.height_m):.1f} m at {np.nanmedian(sections.angle_deg):.0f}°",
    )
    return sections


def survey(path, key, *columns):
    with reference(path).open(newline="") as file:
        groups = groupby(csv.DictReader(file), lambda row: row[key])
        return [np.array([[float(r[c]) for c in columns] for r in rows]) for _, rows in groups]


def test_cole_creek():
    sections = banks("cole_creek", "dem_2016_hydro_50.tif", "flowline.shp", 10, 0.3048)
    assert (sections.status == "ok").mean() >= 0.8
    assert 3 < np.nanmedian(sections.height_m) < 7
    assert 23 < np.nanmedian(sections.angle_deg) < 45
    roads = np.array([(195, 215), (460, 485), (860, 890), (1795, 1875)])  # as on a hillshade
    at = sections.chainage_m[:, None]
    into_road = np.minimum(at - roads[:, 0], roads[:, 1] - at).max(axis=1)
    assert has(sections, "crossing")[into_road > 3].all()
    assert (sections.status[into_road > 3] == "no_bank").all()
    assert (sections.status[into_road < -3] == "ok").all()


def test_abduls_gentle_banks():
    sections = banks("abdul", "top_sheet_dem.tif", "channel.shp", 1.6)
    assert (sections.status == "ok").mean() >= 0.6
    assert 0.5 < np.nanmedian(sections.height_m) < 1
    assert np.nanmax(sections.angle_deg) < 15


def test_antelope_creek():
    sections = banks("antelope_creek", "DEM_field.tif", "flowline.shp", 1.6, 0.3048)
    assert (sections.status == "ok").mean() >= 0.6
    lines = survey("data/antelope_creek/antelope_creek_xs.csv", "XSName", "Station", "elev_m")
    assert sections_from_profiles(Lines.of(lines)).status.tolist() == ["ok"] * 4


def test_muncies_channel_strip_ends_on_its_banks():
    raster = "TerrainWithChannel.ChannelOnly.tif"
    sections = banks("muncie", raster, "centerline.shp", 20, US_FOOT, US_FOOT)
    assert (sections.status == "no_data").mean() > 0.9


def test_muncies_crests_stand_at_or_above_its_bank_stations():
    columns = "station_ft", "elevation_ft", "left_bank_station_ft", "right_bank_station_ft"
    tables = survey("data/muncie/muncie_hecras_sections.csv", "river_station", *columns)
    tables = [table * US_FOOT for table in tables]
    stations = np.array([table[0, 2:] for table in tables])
    levels = np.concatenate([np.interp(t[0, 2:], t[:, 0], t[:, 1]) for t in tables])
    found = sections_from_profiles(Lines.of(t[:, :2] for t in tables), channel_m=stations.mean(1))
    ok = found.status == "ok"
    behind = ((found.position(found.crest_m)[:, 0] - stations.ravel()) * found.direction[:, 0])[ok]
    above = (found.crest_level_m - levels)[ok]
    print(
        f"\n{ok.sum()} of {ok.size}; median distance {np.median(abs(behind)):.1f} m, behind",
        f"{np.median(behind):.1f} m, above {np.median(above):.1f} m; within 0.5 m in level",
        f"{(abs(above) <= 0.5).sum()}, higher {(above > 0.5).sum()}, lower {(above < -0.5).sum()}",
    )
    assert ok.mean() > 0.9
    assert np.median(abs(behind)) < 6
    assert (above < -0.5).mean() < 0.1
