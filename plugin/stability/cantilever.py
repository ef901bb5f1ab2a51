"""Overhanging blocks: their weight, and their shear on the planes behind them."""

from __future__ import annotations

import math

from ..arrays import Lines
from ..compiled import kernel
from .cells import cell_at, strip_at
from .equilibrium import ratio
from .records import TINY, Record, Section
from .stresses import held_water, overburden, pressure_at, water_strength

STEPS = 64


@kernel
def _stress(section: Section, strip: Record, back: float, z: float) -> float:
    """Overburden in the column just behind the notch, whose layers the block shares."""
    dx = back - strip["left"]
    cell = section.cells[cell_at(section.cells, strip, dx, z)]
    held = held_water(section.bank, section.soils, section.cells, strip, dx, z)
    return overburden(cell, dx, z) + held


@kernel
def _behind(section: Section, x: float) -> Record:
    return section.strips[strip_at(section.strips, section.bank["strips"], x)]


@kernel
def _weigh(section: Section, outlines: Lines, first: int) -> tuple[int, float, float, float]:
    """Where the next outline starts, and this block's weight, its moment about x = 0 and its area.

    An outline runs from the back of the notch out along the underside and back over the top.
    The weight is the overburden on the underside less that on the top.
    """
    bank, back = section.bank, outlines.x[first]
    strip, crest = _behind(section, back), section.ground[bank["crest"]]
    weight, moment, area, i = 0.0, 0.0, 0.0, first
    while not math.isnan(outlines.x[i + 1]):
        run = (outlines.x[i + 1] - outlines.x[i]) / STEPS
        rise = (outlines.z[i + 1] - outlines.z[i]) / STEPS
        for step in range(STEPS):
            x, z = outlines.x[i] + (step + 0.5) * run, outlines.z[i] + (step + 0.5) * rise
            force = -_stress(section, strip, back, z) * run
            if run > 0.0 and z >= crest["z"] - 1e-6:
                force += bank["surcharge"] * run
            weight, moment, area = weight + force, moment + force * x, area + z * run
        i += 1
    return i + 2, weight, moment, area


@kernel
def hang_overhangs(section: Section, outlines: Lines, row: int) -> None:
    """Record the blocks on the bank as one load, for the slips that come out beneath them."""
    bank, first = section.bank, outlines.start[row]
    total, turning = 0.0, 0.0
    bank["hang_x"] = outlines.x[first] if first < outlines.start[row + 1] else 0.0
    while first < outlines.start[row + 1]:
        bank["notch_x"], bank["notch_z"] = outlines.x[first], outlines.z[first]
        first, weight, moment, _ = _weigh(section, outlines, first)
        total, turning = total + weight, turning + moment
    bank["overhang_weight"], bank["overhang_x"] = total, turning / max(total, TINY)


@kernel
def _shear_strength(section: Section, back: float, underside: float) -> tuple[float, float]:
    """The strength of the vertical plane behind a notch, below any crack, and the ground above."""
    bank, strip = section.bank, _behind(section, back)
    dx = back - strip["left"]
    ground = strip["ground"] + strip["ground_slope"] * dx
    roof, resisting = max(ground - bank["crack_depth"], underside), 0.0
    while roof > underside + 1e-7:
        cell = section.cells[cell_at(section.cells, strip, dx, roof - 1e-7)]
        floor = max(cell["floor"] + cell["floor_slope"] * dx, underside)
        height = (roof - floor) / STEPS
        for step in range(STEPS):
            z = floor + (step + 0.5) * height
            stress = _stress(section, strip, back, z)
            pressure = pressure_at(bank, section.grid, strip, dx, z, stress)
            water = water_strength(bank, section.soils[cell["soil"]], pressure, z)
            resisting += (cell["cohesion"] + water) * height
        roof = floor
    return resisting, ground


@kernel
def cantilever(section: Section, outlines: Lines, row: int) -> float:
    """The layer equation of Simon et al. 2000 on the plane behind each notch: the lowest."""
    slip, first, lowest = section.slip, outlines.start[row], math.inf
    while first < outlines.start[row + 1]:
        back, underside = outlines.x[first], outlines.z[first]
        first, weight, _, area = _weigh(section, outlines, first)
        resisting, ground = _shear_strength(section, back, underside)
        if ratio(resisting, weight) < lowest:
            lowest = ratio(resisting, weight)
            slip["exit_x"] = slip["end_x"] = slip["entry_x"] = back
            slip["exit_z"], slip["end_z"], slip["entry_z"] = underside, ground, ground
            slip["area"], slip["slices"] = area, 0
    return lowest
