"""Cut the soil above any slip line into slices."""

from __future__ import annotations

import math

from ..arrays import Records
from ..compiled import kernel
from .cells import strip_at
from .records import THINNEST_SLIP, TINY, Record, Section
from .stresses import held_water, overburden, pressure_at, water_strength


@kernel
def _run_in_cell(
    cells: Records, strip: Record, x: float, z: float, slope: float, width: float
) -> tuple[int, float]:
    """The cell in which a base leaves (x, z), and how much of `width` it stays there."""
    index = strip["first_cell"]
    while True:
        cell = cells[index]
        gap = z - cell["floor"] - cell["floor_slope"] * (x - strip["left"])
        opening = slope - cell["floor_slope"]
        gap_after = gap + opening * width
        if (gap > 1e-7 and gap_after < -1e-7) or (gap < -1e-7 and gap_after > 1e-7):
            width = -gap / opening
        if gap + 0.5 * opening * width >= -TINY:
            return index, width
        index += 1


@kernel
def _load_crack(bank: Record, slip: Record, piece: Record, table: float) -> None:
    """Push on the last slice with the water in the crack behind it."""
    foot = piece["z"] + 0.5 * piece["width"] * piece["sin"] / piece["cos"]
    depth = slip["entry_z"] - foot
    stream = max(bank["stream_level"] - foot, 0.0)
    if depth < 1e-6 or stream >= depth:
        return
    water = table - foot if math.isnan(bank["crack_water"]) else bank["crack_water"]
    water = min(max(water, 0.0), depth)
    piece["push"] = bank["water_weight"] * (water**2 - stream**2) / 2
    piece["moment"] -= piece["push"] * (foot - piece["z"])
    piece["moment"] -= bank["water_weight"] * (water**3 - stream**3) / 6


@kernel
def _load_overhang(bank: Record, slip: Record, slices: Records) -> None:
    """Hang the overhangs on the first slice behind the lowest notch. `notch` is the highest."""
    if slip["exit_x"] > bank["notch_x"] + TINY or slip["exit_z"] > bank["notch_z"] + TINY:
        return
    for i in range(slip["slices"]):
        piece = slices[i]
        if piece["x"] > bank["hang_x"]:
            piece["weight"] += bank["overhang_weight"]
            piece["grip"] += bank["overhang_weight"] * piece["friction"]
            piece["moment"] += bank["overhang_weight"] * (bank["overhang_x"] - piece["x"])
            return


@kernel
def cut_slices(section: Section, points: int) -> bool:
    """Slice above the first `points` of `section.base`, from the stream towards the crest.

    Slices break at every vertex of the base, the ground, the layers and the water table, and
    wherever these cross. Return whether the slip is thick enough to count.
    """
    bank, slip, cells = section.bank, section.slip, section.cells
    x, z = section.base[0]["x"], section.base[0]["z"]
    s = strip_at(section.strips, bank["strips"], x)
    count, area, thickness = 0, 0.0, 0.0
    for p in range(1, points):
        stop = section.base[p]["x"]
        run, rise = stop - x, section.base[p]["z"] - z
        if run <= TINY:
            continue
        slope = rise / run
        secant = math.sqrt(1.0 + slope * slope)
        cos = 1.0 / secant
        while x < stop - TINY:
            while section.strips[s]["right"] <= x + TINY and s < bank["strips"] - 1:
                s += 1
            strip = section.strips[s]
            width = (stop if s == bank["strips"] - 1 else min(stop, strip["right"])) - x
            index, width = _run_in_cell(cells, strip, x, z, slope, width)
            cell = cells[index]
            dx, middle = x + 0.5 * width - strip["left"], z + 0.5 * width * slope
            stress = overburden(cell, dx, middle)
            held = 0.0
            if bank["nonlinear"]:
                held = held_water(bank, section.soils, cells, strip, dx, middle)
            pressure = pressure_at(bank, section.grid, strip, dx, middle, stress + held)
            water = water_strength(bank, section.soils[cell["soil"]], pressure, middle)
            grip = cell["grip"] + cell["grip_slope"] * dx
            grip += (held - cell["weight"] * middle) * cell["friction"]

            piece = section.slices[count]
            piece["x"], piece["z"], piece["width"] = x + 0.5 * width, middle, width
            piece["sin"], piece["cos"] = slope * cos, cos
            piece["weight"], piece["push"] = (stress + held) * width, 0.0
            piece["moment"] = (cell["stress_slope"] - cell["weight"] * slope) * width**3 * (1 / 12)
            piece["cohesion"] = (cell["cohesion"] + water) * width * secant
            piece["friction"], piece["grip"] = cell["friction"], grip * width
            count += 1

            height = strip["ground"] + strip["ground_slope"] * dx - middle
            area += height * width
            thickness = max(thickness, height + 0.5 * width * abs(strip["ground_slope"] - slope))
            x, z = x + width, z + width * slope
    slip["slices"], slip["area"] = count, area
    if count == 0:
        return False
    strip = section.strips[s]
    dx = x - strip["left"]
    slip["entry_x"], slip["entry_z"] = x, strip["ground"] + strip["ground_slope"] * dx
    if bank["crack_depth"] > 0.0:
        table = strip["table"] + strip["table_slope"] * dx
        _load_crack(bank, slip, section.slices[count - 1], table)
    if bank["overhang_weight"] > 0.0:
        _load_overhang(bank, slip, section.slices)
    return thickness >= THINNEST_SLIP - TINY
