"""Units of length and time as files spell them, and the one in which to read a model."""

from __future__ import annotations

import re

from ..errors import InputError
from ..terrain.vertical_units import METRES_PER_UNIT

METRES = {unit: METRES_PER_UNIT[unit] for unit in ("m", "cm", "mm", "ft")}
SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0, "y": 365 * 86400.0}

_SPELLINGS = {
    "m": "met(re|er)s?",
    "cm": "centimet(re|er)s?",
    "mm": "millimet(re|er)s?",
    "ft": "foot|feet",
    "s": "sec(ond)?s?",
    "min": "minutes?",
    "h": "hr|hours?",
    "d": "days?",
    "y": "a|yr|years?",
}


def unit_symbol(text: str) -> str:
    """The symbol of a unit, however it is spelled. An unknown unit is returned as it came.

    >>> unit_symbol("Centimetre"), unit_symbol("(m)")
    ('cm', 'm')
    """
    word = text.strip("()[] \t").lower()
    return next((s for s, words in _SPELLINGS.items() if re.fullmatch(words, word)), word)


def choose_length_unit(name: str, declared: set[str], asked: str) -> tuple[str, list[str]]:
    """The unit to read in, and a warning if it is not simply the declared one."""
    choices = ", ".join(METRES)
    stated = " and ".join(repr(unit) for unit in sorted(declared))
    if asked != "auto":
        unit = unit_symbol(asked)
        if unit not in METRES:
            raise InputError(f"MODEL_UNITS is {asked!r}. Use auto, {choices}.")
        if declared - {unit}:
            return unit, [f"{name} declares lengths in {stated}, but is read in {unit}, as asked."]
        return unit, []
    if not declared:
        return "m", [
            f"{name} does not declare its length unit, so metres are assumed. "
            "If the model ran in another unit, set MODEL_UNITS."
        ]
    if len(declared) > 1 or not declared <= set(METRES):
        raise InputError(
            f"{name} declares lengths in {stated}. All must be in one of {choices}. "
            "Set MODEL_UNITS to the one that it ran in."
        )
    return next(iter(declared)), []
