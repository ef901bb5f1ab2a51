"""Check users' numbers against their plausible ranges."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Texts
from ..errors import InputError
from .quantities import QUANTITIES


def faults(column: str, values: ArrayLike, name: str = "") -> Texts:
    """Why each value cannot be right, or "". NaN stands for a blank and is no fault."""
    quantity = QUANTITIES[column]
    numbers = np.atleast_1d(np.asarray(values, dtype=float))
    wrong = (numbers < quantity.low) | (numbers > quantity.high)
    rule = f"from {quantity.low:g} to {quantity.high:g} {quantity.unit}".replace(" °", "°").strip()
    if column == "friction_angle_deg":
        wrong |= (numbers > 0) & (numbers < 1)
        rule = f"0, or from 1 to {quantity.high:g}°"
    found = np.full(len(numbers), "", dtype=object)
    for i in np.flatnonzero(wrong):
        found[i] = f"{name or column} is {numbers[i]:g}, but must be {rule}. {quantity.remedy}"
        found[i] = found[i].strip()
    return found


def checked(column: str, value: float, name: str) -> float:
    """One number that must be there and be plausible."""
    fault = faults(column, value, name)[0]
    if np.isnan(value):
        fault = f"{name} is not a number. Give one, or leave it out."
    if fault:
        raise InputError(fault)
    return float(value)
