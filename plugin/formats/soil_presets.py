"""The soils that ship with the plugin, each with its source."""

from __future__ import annotations

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

KANSAS_BANK = {"height_m": 2.7, "angle_deg": 56.0}
"""Wei 2022, Table 4."""
DEFAULT_PRESET = "kansas"


class Preset(NamedTuple):
    """`values` has the columns of a soil table."""

    label: str
    source: str
    values: dict[str, float]


@cache
def presets() -> dict[str, Preset]:
    """The presets by name."""
    path = Path(__file__).parents[2] / "resources" / "soil_presets.csv"
    found = {}
    for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
        name, label, source = (row.pop(key) for key in ("name", "label", "source"))
        found[name] = Preset(label, source, {key: float(v) for key, v in row.items() if v})
    return found
