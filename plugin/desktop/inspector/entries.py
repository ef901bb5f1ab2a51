"""What the user may type in the inspector, and what has been typed."""

from __future__ import annotations

from dataclasses import dataclass, field

from ...errors import InputError
from ...stability.quantities import LOAD_COLUMNS, QUANTITIES, SOIL_COLUMNS
from ..compat import tr

Key = tuple[str, int]
"""A column, and its soil layer counted from 0; `BANK` for those of the whole bank."""
BANK = -1

SHAPE = ("height_m", "angle_deg")
ENDS = ("toe_m", "crest_m")
LEVELS = {"stream_depth_m": "stream_level_m", "water_table_m": "water_table_level_m"}
"""Heights above the toe, and the section's keys for their elevations."""
PORE_WATER = ("saturation", "ru")
SOIL = ("top_depth_m", *SOIL_COLUMNS)
LOADS = tuple(column for column in LOAD_COLUMNS if column != "base_depth_m")

_LABELS = {
    "toe_m": "Toe at distance (m)",
    "crest_m": "Crest at distance (m)",
    "stream_depth_m": "Stream above toe (m)",
    "water_table_m": "Water table above toe (m)",
    "top_depth_m": "Top, below the crest (m)",
}


def label(column: str) -> str:
    """A field's name, with its unit."""
    if column in _LABELS:
        return tr(_LABELS[column])
    known = QUANTITIES[column]
    return tr(f"{known.label} ({known.unit})" if known.unit else known.label)


@dataclass(frozen=True)
class Edits:
    """All that differs from the bank as it came. None leaves a choice as it was."""

    texts: dict[Key, str] = field(default_factory=dict)
    layers: int | None = None
    methods: tuple[str, ...] | None = None
    pore_pressure: str | None = None


class FieldError(InputError):
    """Values that cannot be used, each with its field."""

    def __init__(self, faults: dict[Key, str]) -> None:
        super().__init__(" ".join(faults.values()))
        self.faults = faults
