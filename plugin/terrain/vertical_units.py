"""Units of length, and the vertical one that a raster declares."""

from __future__ import annotations

import math
import re

METRES_PER_UNIT = {"m": 1.0, "ft": 0.3048, "us-ft": 1200 / 3937, "cm": 0.01, "mm": 0.001}
UNIT_NAMES = {
    "m": "metres",
    "ft": "feet",
    "us-ft": "US survey feet",
    "cm": "centimetres",
    "mm": "millimetres",
}

_SPELLINGS = {
    "m": r"m|met(er|re)s?",
    "ft": r"ft|(international|intl?)?(foot|feet)(international|intl?)?",
    "us-ft": r"us(survey)?(ft|foot|feet)|(ft|foot|feet)us(survey)?|survey(foot|feet)",
    "cm": r"cm|centimet(er|re)s?",
    "mm": r"mm|millimet(er|re)s?",
}
_VERTICAL_UNIT = re.compile(
    r'\bVERT(?:_CS|CS|CRS|ICALCRS)\s*\[.*?UNIT\s*\[\s*"[^"]*"\s*,\s*([0-9.eE+-]+)', re.DOTALL
)


def declared_unit(band_unit: str | None = "", wkt: str | None = "") -> str | None:
    """A key of `METRES_PER_UNIT`, from a band's unit and its CRS.

    None if nothing is declared, or if the band and the CRS contradict each other.
    A horizontal unit says nothing about elevations.

    >>> declared_unit(band_unit="US survey foot")
    'us-ft'
    """
    of_band, of_crs = named_unit(band_unit or ""), _of_vertical_crs(wkt or "")
    if of_band and of_crs:
        return of_crs if same_unit(of_band, of_crs) else None
    return of_band or of_crs


def same_unit(one: str, other: str) -> bool:
    """Whether two units agree. The two kinds of foot do."""
    return math.isclose(METRES_PER_UNIT[one], METRES_PER_UNIT[other], rel_tol=1e-3)


def named_unit(text: str) -> str | None:
    """The key of `METRES_PER_UNIT` that a text spells, if any."""
    letters = re.sub(r"[^a-z]", "", text.lower())
    return next((unit for unit, form in _SPELLINGS.items() if re.fullmatch(form, letters)), None)


def _of_vertical_crs(wkt: str) -> str | None:
    found = _VERTICAL_UNIT.search(wkt)
    for unit, metres in METRES_PER_UNIT.items():
        if found and math.isclose(float(found[1]), metres, rel_tol=5e-7):
            return unit
    return None
