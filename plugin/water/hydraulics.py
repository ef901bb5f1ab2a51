"""How readily soils pass and store water, and the values used where none is given."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Records

CONDUCTIVITY_M_DAY = 1.0
KV_KH = 1.0
SPECIFIC_YIELD = 0.15
AQUIFER_DEPTH_M = 2.0
AIR_ENTRY_KPA = 1.0
PORE_SIZE_INDEX = 2.0
SPECIFIC_STORAGE = 1e-3
"""Per metre of head: a compressibility of about 0.1 per MPa."""

SECONDS_PER_DAY = 86400.0


def conductivities(layers: Records) -> tuple[Floats, Floats]:
    """Each soil's horizontal and vertical conductivity when saturated, in m/day."""
    horizontal = np.nan_to_num(layers["conductivity_m_day"], nan=CONDUCTIVITY_M_DAY)
    return horizontal, horizontal * np.nan_to_num(layers["kv_kh"], nan=KV_KH)


def specific_yields(layers: Records) -> Floats:
    """Each soil's drainable porosity: as given, or else n (1 - Sr), or else the default."""
    porosity = layers["void_ratio"] / (1 + layers["void_ratio"])
    drainable = np.nan_to_num(porosity * (1 - layers["residual_saturation"]), nan=SPECIFIC_YIELD)
    return np.where(np.isnan(layers["specific_yield"]), drainable, layers["specific_yield"])


def retention_curves(layers: Records) -> tuple[Floats, Floats]:
    """Each soil's air-entry suction in kPa, and its pore-size index."""
    return (
        np.nan_to_num(layers["air_entry_kpa"], nan=AIR_ENTRY_KPA),
        np.nan_to_num(layers["pore_size_index"], nan=PORE_SIZE_INDEX),
    )
