"""Declarations of the parameters that algorithms share. Nothing here imports numpy."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition as Parameter,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
)

from ..formats.soil_presets import presets
from ..stability.methods import DEFAULT_METHODS, METHODS
from ..stability.quantities import LOAD_COLUMNS, QUANTITIES, SOIL_COLUMNS
from ..studies.analysis import MODEL_UNCERTAINTIES, PORE_PRESSURES, Analysis
from .compat import tr

_SOURCE = QgsProcessing.SourceType
POINTS, LINES, POLYGONS = _SOURCE.TypeVectorPoint, _SOURCE.TypeVectorLine, _SOURCE.TypeVectorPolygon
TABLE = _SOURCE.TypeVector
PICTURES = "PNG files (*.png);;SVG files (*.svg);;PDF files (*.pdf)"

_HELP = {
    "cohesion_kpa": "c′. It replaces the preset's.",
    "friction_angle_deg": "φ′. It replaces the preset's.",
    "suction_angle_deg": "φᵇ: strength gains suction × tan φᵇ. 0 unless given or in the preset.",
    "unit_weight_kn_m3": "Saturated. Or give the void ratio with the specific gravity.",
    "void_ratio": "With it, soil above the water table is as heavy as its saturation makes it.",
    "air_entry_kpa": "With the pore-size index, a Brooks-Corey curve, which replaces φᵇ.",
    "conductivity_decay": "α in Travis 2010, for infiltration. Default: 2 + 3 × pore-size index.",
    "conductivity_m_day": "For flow models. Default: 1.",
    "kv_kh": "For flow models. Default: 1.",
    "specific_yield": "For flow through time. Default: 0.15.",
    "water_table_depth_m": "With no source of a water table, it is level with the stream.",
    "drawdown_m": "How far the stream falls while the bank keeps its water table.",
    "underwater_depth_m": "Lidar stops at the water. Each face is carried on down by this much.",
    "crack_depth_m": "Slips with and without the crack are both tried.",
    "crack_water_m": "Default: the crack fills to the water table.",
    "root_cohesion_kpa": "Added to c′ down to the root depth.",
    "undercut_m": "A DEM shows no undercut. This cuts one into every bank.",
    "undercut_height_m": "Default: a third of the bank's height.",
    "toe_scour_m": "The bed is lowered by this much, leaving a vertical step.",
    "base_depth_m": "No slip passes below it. Default: none.",
    "slab_depth_m": "Square to the face. Default: a tenth of the face's length.",
    "infiltration_ratio": "For infinite_slope, on a soil with a retention curve.",
    "aquifer_depth_m": "For flow models. Default: 2.",
    "head_distance_m": "For flow models. The default grows with the bank.",
}
_COMMON_SOIL = SOIL_COLUMNS[:4]


def _finish(parameter: Parameter, help_: str, rare: bool) -> Parameter:
    if help_:
        parameter.setHelp(tr(help_))
    if rare:
        parameter.setFlags(parameter.flags() | Parameter.Flag.FlagAdvanced)
    return parameter


def number(
    name: str,
    label: str,
    default: float | None = None,
    help_: str = "",
    *,
    rare: bool = False,
    whole: bool = False,
) -> Parameter:
    """A number. Its range is checked when it is read, so that the error can give a remedy."""
    kinds = QgsProcessingParameterNumber.Type
    kind = kinds.Integer if whole else kinds.Double
    made = QgsProcessingParameterNumber(name, tr(label), kind, default, default is None)
    return _finish(made, help_, rare)


def quantity(column: str, default: float | None = None, *, rare: bool = False) -> Parameter:
    """The parameter for one of the `QUANTITIES`."""
    known = QUANTITIES[column]
    label = f"{known.label} ({known.unit})" if known.unit else known.label
    return number(known.parameter, label, default, _HELP.get(column, ""), rare=rare)


def choice(
    name: str,
    label: str,
    options: Iterable[str],
    default: Any = None,
    help_: str = "",
    *,
    rare: bool = False,
) -> Parameter:
    """One of some static strings; several, if the default is a list."""
    many = isinstance(default, list)
    made = QgsProcessingParameterEnum(
        name, tr(label), list(options), many, default, default is None, usesStaticStrings=True
    )
    return _finish(made, help_, rare)


def switch(
    name: str, label: str, default: bool, help_: str = "", *, rare: bool = True
) -> Parameter:
    """Yes or no."""
    return _finish(QgsProcessingParameterBoolean(name, tr(label), default), help_, rare)


def source(
    name: str, label: str, kind: Any, help_: str = "", *, optional: bool = False, rare: bool = False
) -> Parameter:
    """A vector layer; or, of the kind `TABLE`, also any file that `read_table` reads."""
    made = QgsProcessingParameterFeatureSource(name, tr(label), [kind], optional=optional)
    return _finish(made, help_, rare)


def raster(
    name: str, label: str, help_: str = "", *, optional: bool = True, rare: bool = False
) -> Parameter:
    """A raster layer."""
    made = QgsProcessingParameterRasterLayer(name, tr(label), optional=optional)
    return _finish(made, help_, rare)


def file(
    name: str, label: str, help_: str = "", *, optional: bool = True, rare: bool = False
) -> Parameter:
    """A file to read."""
    return _finish(QgsProcessingParameterFile(name, tr(label), optional=optional), help_, rare)


def sink(name: str, label: str, kind: Any, help_: str = "", *, default: bool = True) -> Parameter:
    """A layer to write. All but `OUTPUT` are optional."""
    made = QgsProcessingParameterFeatureSink(
        name, tr(label), kind, optional=name != "OUTPUT", createByDefault=default
    )
    return _finish(made, help_, False)


def file_destination(name: str, label: str, kinds: str, *, default: bool = True) -> Parameter:
    """An optional file to write. `kinds` is a filter for the file dialog."""
    return QgsProcessingParameterFileDestination(name, tr(label), kinds, None, True, default)


def terrain(*, optional: bool) -> list[Parameter]:
    """Stream lines, a DEM, and how sections are cut."""
    return [
        source("STREAMS", "Stream lines", LINES, "In any CRS and direction.", optional=optional),
        raster("DEM", "DEM", "Bare earth, with cells of 2 m or less.", optional=optional),
        choice(
            "Z_UNITS",
            "Units of the elevations",
            ("auto", "m", "ft", "us-ft"),
            "auto",
            "auto takes what the file declares, and else warns of what it assumed.",
        ),
        number("SPACING", "Spacing of the sections (m)", 10.0),
        _finish(
            QgsProcessingParameterField(
                "ID_FIELD", tr("Field that names each stream"), None, "STREAMS", optional=True
            ),
            "It fills stream_id. Default: a field named stream_id, or else the feature id.",
            True,
        ),
        number(
            "HALF_WIDTH", "Half width of the sections (m)", None, "Default: as needed.", rare=True
        ),
        number(
            "SEARCH_DISTANCE",
            "Greatest distance from line to channel (m)",
            None,
            "Default: 10 m, or three cells.",
            rare=True,
        ),
        number("MIN_HEIGHT", "Least height of a bank (m)", 0.3, rare=True),
        number("MIN_ANGLE", "Least angle of a bank (°)", 5.0, rare=True),
    ]


def sections() -> list[Parameter]:
    """Given sections, in place of stream lines."""
    return [
        source(
            "SECTIONS",
            "Sections, in place of stream lines",
            LINES,
            "From cutsections, or whole cross-sections drawn from the left bank to the right. "
            "Lines without Z take their ground from the DEM.",
            optional=True,
        ),
        source("TOES", "Edited toes", POINTS, "From cutsections.", optional=True, rare=True),
        source("CRESTS", "Edited crests", POINTS, "From cutsections.", optional=True, rare=True),
        switch(
            "RESAMPLE",
            "Take the sections' ground from the DEM afresh",
            False,
            "For sections that you have moved or lengthened.",
        ),
        quantity("underwater_depth_m", rare=True),
    ]


def soil() -> list[Parameter]:
    """A soil by preset, by value or by layer."""
    return [
        choice("SOIL", "Soil preset", presets(), None, "With no soil at all, kansas is used."),
        *(quantity(column, rare=column not in _COMMON_SOIL) for column in SOIL_COLUMNS),
        source(
            "SOILS",
            "Soil layers (polygons or a table)",
            TABLE,
            "A row for each layer, with top_depth_m below the crest (or thickness_m) and "
            "cohesion_kpa, friction_angle_deg, unit_weight_kn_m3 and so on, or a preset in soil.",
            optional=True,
        ),
    ]


def model(*, required: bool = False) -> list[Parameter]:
    """Output of HydroGeoSphere."""
    which = "Tecplot text, or any binary head file of the run."
    return [
        file("HGS_OLF", "HGS surface output (olf)", which, optional=not required),
        file("HGS_PM", "HGS subsurface output (pm)", which),
        _finish(
            QgsProcessingParameterCrs("MODEL_CRS", tr("CRS of the model"), optional=True),
            "HGS files hold none. Default: that of the other layers.",
            not required,
        ),
        number("TIME", "Output time", None, "In the model's unit. Default: the last.", rare=True),
        choice(
            "MODEL_UNITS",
            "Length unit of the model",
            ("auto", "m", "cm", "ft"),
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
        _finish(
            QgsProcessingParameterExpression(
                "STREAM_DEPTH", tr("Stream depth (m)"), None, "STREAMS", optional=True
            ),
            "A number, or a field of the streams. It counts from the channel's lowest point.",
            False,
        ),
        *model(),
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


def analysis(
    defaults: Analysis | None = None, models: Iterable[str] = PORE_PRESSURES
) -> list[Parameter]:
    """Methods, pore pressure, loads and class limits."""
    usual = defaults or Analysis(DEFAULT_METHODS)
    return [
        choice(
            "METHODS",
            "Methods",
            METHODS,
            list(usual.methods),
            "fs is the lowest of them. The cantilever applies only where a bank overhangs.",
        ),
        choice("PORE_PRESSURE", "Pore pressure", models, usual.pore_pressure, rare=True),
        *(quantity(column, rare=True) for column in LOAD_COLUMNS),
        number("UNSTABLE_LIMIT", "Unstable up to an fs of", usual.unstable_limit, rare=True),
        number("STABLE_LIMIT", "Stable from an fs of", usual.stable_limit, rare=True),
        number(
            "SAMPLES",
            "Samples for the probability of failure",
            0,
            "0: none. Try 1024, with standard deviations from a preset or of your own.",
            whole=True,
        ),
        number("SEED", "Seed of the samples", 0, rare=True, whole=True),
        number("CORRELATION", "Correlation of cohesion and friction angle", 0.0, rare=True),
        choice(
            "MODEL_UNCERTAINTY",
            "Uncertainty of the method itself",
            MODEL_UNCERTAINTIES,
            "none",
            "The scatter of computed fs at real failures (Travis 2010), overall or by method.",
            rare=True,
        ),
    ]


def running() -> list[Parameter]:
    """How the work is shared out."""
    return [number("THREADS", "Threads", 0, "0: one for each core.", rare=True, whole=True)]


def bank_sinks() -> list[Parameter]:
    """A basin's three layers."""
    return [
        sink("OUTPUT", "Banks", POINTS, "A point on each crest."),
        sink("BANK_LINES", "Bank lines", LINES, "The same results, along the crests."),
        sink("FOOTPRINTS", "Slip footprints", POLYGONS, "The land at risk.", default=False),
    ]


def counts() -> list[QgsProcessingOutputNumber]:
    """The numbers of banks in all and in each class."""
    labels = {"BANK": "Banks", "UNSTABLE": "Unstable", "MARGINAL": "Marginal", "STABLE": "Stable"}
    return [QgsProcessingOutputNumber(f"{name}_COUNT", tr(text)) for name, text in labels.items()]


def table_defaults() -> list[Parameter]:
    """What fills the blanks of a bank table."""
    water = ("stream_depth_m", "water_table_depth_m", "drawdown_m")
    return [*soil(), *(quantity(column, rare=column != "drawdown_m") for column in water)]


def optional_output(label: str) -> Parameter:
    """An `OUTPUT` table that may be left out."""
    return QgsProcessingParameterFeatureSink("OUTPUT", tr(label), TABLE, optional=True)
