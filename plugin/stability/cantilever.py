"""An undercut bank's overhanging block: its weight, and its shear on the plane behind it."""

from __future__ import annotations

from ..arrays import Lines
from ..compiled import kernel
from .cells import cell_at, strip_at
from .equilibrium import ratio
from .records import Record, Section
from .stresses import held_water, overburden, pressure_at, water_strength

STEPS = 64


@kernel
def _stress(section: Section, strip: Record, z: float) -> float:
    """Overburden in the column just behind the notch, whose layers the block shares."""
    dx = section.bank["notch_x"] - strip["left"]
    cell = section.cells[cell_at(section.cells, strip, dx, z)]
    held = held_water(section.bank, section.soils, section.cells, strip, dx, z)
    return overburden(cell, dx, z) + held


@kernel
def weigh_overhang(section: Section, outlines: Lines, row: int) -> float:
    """Record the block's weight and centroid on the bank, and return its area.

    Its outline runs from the back of the notch out along its underside and back over its top.
    The weight is the overburden on the underside less that on the top.
    """
    bank = section.bank
    first, stop = outlines.start[row], outlines.start[row + 1]
    bank["overhang_weight"] = 0.0
    if first == stop:
        return 0.0
    bank["notch_x"], bank["notch_z"] = outlines.x[first], outlines.z[first]
    strip = section.strips[strip_at(section.strips, bank["strips"], bank["notch_x"])]
    crest = section.ground[bank["crest"]]
    weight, moment, area, tip = 0.0, 0.0, 0.0, bank["notch_x"]
    for i in range(first, stop - 1):
        run = (outlines.x[i + 1] - outlines.x[i]) / STEPS
        rise = (outlines.z[i + 1] - outlines.z[i]) / STEPS
        for step in range(STEPS):
            x, z = outlines.x[i] + (step + 0.5) * run, outlines.z[i] + (step + 0.5) * rise
            force = -_stress(section, strip, z) * run
            if run > 0.0 and z >= crest["z"] - 1e-6:
                force += bank["surcharge"] * run
            weight, moment, area = weight + force, moment + force * x, area + z * run
        tip = min(tip, outlines.x[i])
    bank["overhang_weight"] = weight
    bank["overhang_x"] = moment / weight if weight > 0.0 else tip
    return area


@kernel
def cantilever(section: Section, area: float) -> float:
    """The layer equation of Simon et al. 2000 on the vertical plane behind the notch."""
    bank, slip = section.bank, section.slip
    strip = section.strips[strip_at(section.strips, bank["strips"], bank["notch_x"])]
    dx = bank["notch_x"] - strip["left"]
    ground = strip["ground"] + strip["ground_slope"] * dx
    roof = max(ground - bank["crack_depth"], bank["notch_z"])
    resisting = 0.0
    while roof > bank["notch_z"] + 1e-7:
        cell = section.cells[cell_at(section.cells, strip, dx, roof - 1e-7)]
        floor = max(cell["floor"] + cell["floor_slope"] * dx, bank["notch_z"])
        height = (roof - floor) / STEPS
        for step in range(STEPS):
            z = floor + (step + 0.5) * height
            pressure = pressure_at(bank, section.grid, strip, dx, z, _stress(section, strip, z))
            water = water_strength(bank, section.soils[cell["soil"]], pressure, z)
            resisting += (cell["cohesion"] + water) * height
        roof = floor
    slip["exit_x"] = slip["end_x"] = slip["entry_x"] = bank["notch_x"]
    slip["exit_z"], slip["end_z"], slip["entry_z"] = bank["notch_z"], ground, ground
    slip["area"], slip["slices"] = area, 0
    return ratio(resisting, bank["overhang_weight"])
