"""The parameters that give the stream level and the water table."""

from __future__ import annotations

from .kinds import Parameter, choice, file, number, quantity, raster, switch, text


def model(*, rare_crs: bool = True) -> list[Parameter]:
    """Output of HydroGeoSphere or ParFlow."""
    which = "Tecplot text, or any binary head file of the run."
    return [
        file("HGS_OLF", "HGS surface output (olf)", which),
        file("HGS_PM", "HGS subsurface output (pm)", which),
        file(
            "PARFLOW_PRESSURE",
            "ParFlow pressures",
            "Any <run>.out.press.NNNNN.pfb of the run. It needs pftools.",
            rare=True,
        ),
        file(
            "PARFLOW_GROUND",
            "ParFlow ground elevations",
            "A .pfb file of one layer, for a grid that follows the terrain.",
            rare=True,
        ),
        text(
            "PARFLOW_LAYERS",
            "ParFlow layer thicknesses",
            "From the top down, in the model's unit: 0.1, 0.3, 0.6. Default: from the run's keys.",
        ),
        Parameter(
            "crs",
            "MODEL_CRS",
            "CRS of the model",
            help="Model files hold none. Default: that of the other layers.",
            rare=rare_crs,
        ),
        text(
            "MODEL_ORIGIN",
            "Origin of a MODFLOW or ParFlow grid",
            "x, y in MODEL_CRS, and optionally degrees anticlockwise. Default: the files' own.",
        ),
        number("TIME", "Output time", None, "In the model's unit. Default: the last.", rare=True),
        choice(
            "MODEL_UNITS",
            "Length unit of the model",
            ("auto", "m", "cm", "mm", "ft"),
            "auto",
            "auto takes what the files declare, and else metres.",
            rare=True,
        ),
        number("WET_DEPTH", "Least depth at a wet node (m)", 0.01, rare=True),
    ]


def levels() -> list[Parameter]:
    """Every source of a mapped bank's stream level and water table."""
    units = "Elevations on the DEM's datum, in its units unless the file declares others."
    return [
        Parameter(
            "expression",
            "STREAM_DEPTH",
            "Stream depth (m)",
            help="A number, or a field of the streams. It counts from the channel's lowest point.",
            detail="STREAMS",
        ),
        *model(),
        file(
            "MODFLOW_HEADS",
            "MODFLOW heads",
            "A binary head file, for the water table. It needs flopy.",
            rare=True,
        ),
        file("MODFLOW_GRID", "MODFLOW grid", "Default: the .grb file beside the heads.", rare=True),
        choice(
            "MODFLOW_LEVELS",
            "What the banks take from MODFLOW",
            ("elevation", "depth"),
            None,
            "elevation (the default): the head, on the DEM's datum. depth: its depth under the "
            "model's top, set under the crest.",
            rare=True,
        ),
        switch(
            "ABSOLUTE_LEVELS",
            "Use the model's elevations as they are",
            False,
            "For a mesh whose ground is the DEM's. Otherwise depths are carried over.",
        ),
        raster("STAGE_RASTER", "Stream level raster", units, rare=True),
        raster("WATER_TABLE_RASTER", "Water table raster", units, rare=True),
    ]


def water_rules() -> list[Parameter]:
    """The water table by depth, drawdown, and a map's two guards."""
    return [
        quantity("water_table_depth_m"),
        quantity("drawdown_m"),
        switch("LIMIT_SUCTION", "Limit suction to that of a water table at the toe", True),
        switch("RAISE_WATER_TABLE", "Keep the water table at least as high as the stream", True),
    ]
