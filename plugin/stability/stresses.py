"""Overburden, pore pressure and strength at a point. Every method gets its water from here."""

from __future__ import annotations

import math

from ..arrays import Floats, Records
from ..compiled import kernel
from .records import Record


@kernel
def _bracket(axis: Floats, value: float) -> tuple[int, float]:
    """The interval of axis[1:] that holds a value, and how far through it the value lies."""
    low, high = 1, len(axis) - 2
    while low < high:
        middle = (low + high + 1) // 2
        if axis[middle] <= value:
            low = middle
        else:
            high = middle - 1
    return low, min(max((value - axis[low]) / (axis[low + 1] - axis[low]), 0.0), 1.0)


@kernel
def grid_head(grid: Floats, x: float, z: float) -> float:
    """Total head from a grid whose first column holds x and whose first row holds z."""
    i, across = _bracket(grid[:, 0], x)
    j, up = _bracket(grid[0], z)
    left = grid[i, j] + up * (grid[i, j + 1] - grid[i, j])
    right = grid[i + 1, j] + up * (grid[i + 1, j + 1] - grid[i + 1, j])
    return left + across * (right - left)


@kernel
def pore_pressure(bank: Record, head: float, z: float) -> float:
    """Pressure under a total head; negative for suction, which is limited by its floor."""
    return bank["water_weight"] * max(head - z, min(bank["suction_floor"] - z, 0.0))


@kernel
def effective_saturation(soil: Record, suction: float) -> float:
    """Brooks and Corey 1964."""
    if suction <= soil["air_entry"]:
        return 1.0
    return (soil["air_entry"] / suction) ** soil["pore_size_index"]


@kernel
def water_strength(bank: Record, soil: Record, pressure: float, z: float) -> float:
    """What water adds to a base's strength: suction × tan φᵇ, less excess pressure × tan φ′.

    With a retention curve, tan φᵇ = Se tan φ′ (Vanapalli et al. 1996).
    """
    stream = bank["water_weight"] * max(bank["stream_level"] - z, 0.0)
    if pressure >= 0.0:
        return (stream - pressure) * soil["friction"]
    rate = soil["suction_friction"]
    if soil["air_entry"] > 0.0:
        rate = effective_saturation(soil, -pressure) * soil["friction"]
    return stream * soil["friction"] - pressure * rate * bank["suction_factor"]


@kernel
def _held_depth(soil: Record, height: float, water_weight: float) -> float:
    """The integral of Se from the water table up to a height above it."""
    fringe = soil["air_entry"] / water_weight
    if height <= fringe:
        return height
    power = 1.0 - soil["pore_size_index"]
    if abs(power) < 1e-6:
        return fringe * (1.0 + math.log(height / fringe))
    return fringe * (1.0 + ((height / fringe) ** power - 1.0) / power)


@kernel
def held_water(
    bank: Record, soils: Records, cells: Records, strip: Record, dx: float, z: float
) -> float:
    """The weight of the water that retention curves hold above a point, beyond the residual."""
    table = strip["table"] + strip["table_slope"] * dx
    datum = max(table, bank["suction_floor"])
    roof = strip["ground"] + strip["ground_slope"] * dx
    index, total = strip["first_cell"], 0.0
    while roof > max(z, table):
        cell = cells[index]
        soil = soils[cell["soil"]]
        floor = max(cell["floor"] + cell["floor_slope"] * dx, z, table)
        if soil["air_entry"] > 0.0:
            depth = _held_depth(soil, roof - datum, bank["water_weight"])
            depth -= _held_depth(soil, floor - datum, bank["water_weight"])
            total += (soil["saturated_weight"] - soil["moist_weight"]) * depth
        roof = floor
        index += 1
    return total


@kernel
def overburden(cell: Record, dx: float, z: float) -> float:
    """Vertical stress at a point in a cell, buoyant below the stream, without `held_water`."""
    return cell["stress"] + cell["stress_slope"] * dx - cell["weight"] * z


@kernel
def pressure_at(
    bank: Record, grid: Floats, strip: Record, dx: float, z: float, stress: float
) -> float:
    """Pore pressure at a point, from whichever the bank has: ru, a grid or a line."""
    if bank["ru"] > 0.0:
        return bank["ru"] * stress
    if len(grid):
        return pore_pressure(bank, grid_head(grid, strip["left"] + dx, z), z)
    return pore_pressure(bank, strip["table"] + strip["table_slope"] * dx, z)
