"""Straight banks from a table, one for each row."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..arrays import Floats, Records, Texts, join_texts
from ..errors import InputError
from ..feedback import Feedback
from ..formats.tables import Table
from ..stability.banks import Banks
from ..stability.cases import Cases, Water
from ..stability.quantities import LOAD_COLUMNS, QUANTITIES, SOIL_COLUMNS
from ..stability.soils import Soils, layer_faults
from .intake import Intake, take_in
from .soil_choice import SoilMap, preset_values, soil_from_values, soils_of_rows
from .table_columns import column_name, read_columns

BANK_COLUMNS = ("height_m", "angle_deg", "stream_depth_m", "water_table_m")
"""These are results too."""
_STRENGTH = SOIL_COLUMNS[:6]


def table_intake(
    table: Table,
    values: Mapping[str, float],
    preset: str = "",
    layers: SoilMap | None = None,
    feedback: Feedback | None = None,
    points: Floats | None = None,
) -> Intake:
    """A row's cells come first, and `values`, by column name, fill its blanks.

    `layers` replaces the rows' own soils; `points` places the rows among its polygons.
    """
    feedback = feedback or Feedback()
    for name in ("height_m", "angle_deg"):
        if column_name(table, name) is None:
            table.index(name)  # raises, and lists the columns that there are
    if not len(table):
        raise InputError(f"{table.source} has no rows. Add one for each bank.")
    _warn_of_near_misses(table, feedback)
    cells, problems = read_columns(table, (*BANK_COLUMNS, *LOAD_COLUMNS))
    for name in ("height_m", "angle_deg"):
        problems[np.isnan(cells[name]) & (problems == "")] = f"{name} is missing."
    for name in (*LOAD_COLUMNS, "stream_depth_m"):
        cells[name] = np.where(np.isnan(cells[name]), values.get(name, np.nan), cells[name])
    height, stream = cells["height_m"], np.nan_to_num(cells["stream_depth_m"])
    table_level = (
        height - values["water_table_depth_m"] if "water_table_depth_m" in values else stream
    )
    table_level = np.where(np.isnan(cells["water_table_m"]), table_level, cells["water_table_m"])
    stream = np.maximum(stream - values.get("drawdown_m", 0.0), np.minimum(stream, 0.0))

    status = np.where(problems == "", "ok", "invalid").astype(object)
    if layers is None:
        own, faults = _row_soils(table, values, preset, feedback)
        problems = join_texts([problems, np.where(faults == problems, "", faults)], " ")
        status[problems != ""] = "invalid"
        soils = Soils.uniform(own[status == "ok"])
    else:
        sound = status == "ok"
        where = np.zeros((len(table), 2)) if points is None else points
        soils, status[sound], problems[sound] = layers.at(where[sound], height[sound])
    rows = np.flatnonzero(status == "ok")
    cases = Cases(
        Banks.straight(height[rows], cells["angle_deg"][rows]),
        soils,
        Water.hydrostatic(stream[rows], table_level[rows]),
    )
    columns = {"status": status, "notes": problems, **{name: cells[name] for name in BANK_COLUMNS}}
    intake = take_in(columns, rows, cases, {name: cells[name][rows] for name in LOAD_COLUMNS})
    intake.columns["angle_deg"] = cells["angle_deg"]  # as typed, free of rounding
    return intake


def _row_soils(
    table: Table, values: Mapping[str, float], preset: str, feedback: Feedback
) -> tuple[Records, Texts]:
    """The default soil stands in for columns that the table lacks, never for a blank cell."""
    others = {**(preset_values(preset) if preset else {}), **values}
    layers, problems = soils_of_rows(table, others)
    if table.has("soil") or (layer_faults(layers) == "").any():
        return layers, problems
    present = [name for name in SOIL_COLUMNS if column_name(table, name)]
    stand_ins = {name: QUANTITIES[name].high for name in present if name in _STRENGTH}
    default = soil_from_values({**stand_ins, **values}, preset, feedback)[0]
    filled = {name: default[name] for name in SOIL_COLUMNS if name not in present}
    return soils_of_rows(table, {**filled, **others})


def _warn_of_near_misses(table: Table, feedback: Feedback) -> None:
    """A column such as `cohesion` or `water_table_ft` would otherwise be passed over unseen."""
    known = (*BANK_COLUMNS, *SOIL_COLUMNS, *LOAD_COLUMNS)
    for own in table.names:
        if own.endswith("_sd") and own[:-3] in known and own not in known:
            feedback.warn(f"The column {own} is not used: {own[:-3]} cannot be sampled.")
    for name in known:
        if not name.endswith("_sd") and column_name(table, name) is None:
            stem = QUANTITIES[name].parameter.lower()
            for own in table.names:
                plain = own.lower().replace(" ", "_")
                if plain.startswith(stem) and not any(plain.startswith(k) for k in known):
                    feedback.warn(f"The column {own} is not used. To use it, name it {name}.")
