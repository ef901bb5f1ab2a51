"""The stage response beside closed forms, Richards's equation and Travis's sandbar 172L.

Run as a script to print the rows.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.special import erfc

from streambank_stability.benchmarks.flow_cases import DAY, Row, fs, straight
from streambank_stability.plugin.water.richards import RichardsBank
from streambank_stability.plugin.water.stage_response import StageResponse

DIFFUSIVITY = 1.0 * (2 + 2) / 0.15 / DAY
"""k b / Sy of the default soil, with 2 m of stream over 2 m of aquifer."""
POINT = 14
"""The point of the piezometric line that the rows report."""


def step() -> list[Row]:
    """A sudden rise of 1 m against a wall."""
    response, rows, now = StageResponse(straight(5, 90, 2, 2)), [], 0.0
    response.advance(1e-3, 3.0)
    distance = response.distances[0, POINT]
    for days in (0.25, 1.0, 30.0):
        response.advance((days - now) * DAY, 3.0)
        exact, now = erfc(distance / (2 * math.sqrt(DIFFUSIVITY * days * DAY))), days
        name = f"Step of 1 m: rise {distance:.1f} m in, after {days:g} d"
        rows.append(Row(name, "erfc", exact, response.heads[0, POINT] - 2))
    return rows


def tide() -> list[Row]:
    """A daily wave of 1 m amplitude, in its periodic state."""
    times = np.linspace(0, DAY, 193)
    levels, rows = 2 + np.sin(2 * np.pi * times / DAY), []
    sloping = math.sin(math.radians(30)) * math.sqrt(math.pi * 0.01)
    for name, source, angle, storage, fading in (
        ("Tide", "The tidal solution", 90, None, math.sqrt(math.pi / (DIFFUSIVITY * DAY))),
        ("Tide on a 30° face, specific storage", "Travis 2010, eq 98", 30, 0.01, sloping),
    ):
        response = StageResponse.periodic(straight(5, angle, 2, 2), times, levels, 2.0, storage)
        wave = 0j
        for time, level in zip(times[1:], levels[1:]):
            response.advance(times[1], level)
            wave += 2j * response.heads[0, POINT] * np.exp(-2j * np.pi * time / DAY) / 192
        distance = response.distances[0, POINT]
        decay, where = fading * distance, f"{distance:.1f} m in"
        remark = "His eq 104 gives a rate √2 too large." if storage else ""
        rows += [
            Row(f"{name}: amplitude {where}", source, math.exp(-decay), abs(wave), remark),
            Row(f"{name}: lag {where}, radians", source, decay, -np.angle(wave)),
        ]
    return rows


def against_richards() -> list[Row]:
    """A 4 m bank under a flood of 2.5 m, which rises in a day, stays for three and falls in one."""
    rows = []
    for angle, conductivity in ((20, 1.0), (35, 0.1), (35, 1.0), (35, 10.0), (60, 1.0)):
        case = straight(4, angle, 1, 1, conductivity_m_day=conductivity)
        flood = ((1, 3.5), (3, 3.5), (0.5, 2.25), (0.5, 1.0), (1, 1.0))
        lowest = [
            min(fs(model.advance(days * DAY, level)) for days, level in flood)
            for model in (RichardsBank(case), StageResponse(case))
        ]
        name = f"Flood on a {angle}° bank, k {conductivity:g} m/day: lowest fs"
        remark = "The linear model has no seepage face, so the bank drains a little too soon."
        rows.append(Row(name, "Richards's equation", *lowest, remark))
    return rows


def sandbar_172l() -> list[Row]:
    """18 June 1991. The text gives no height, slope or toe level: they are only in a sketch.

    So a bar is assumed whose toe is at the day's lowest stage and whose crest is at its highest,
    at the 26° of his table of failures. His second rating coefficient is printed as -1.4e-3, which
    puts the river 970 m underground; -1.4e-6 is used.
    """
    hours = np.cumsum([0, 0.7, 6.45, 10, 6.85])
    times = np.union1d(np.linspace(0, 24, 97), hours.round(6))
    flow = np.interp(times, hours, [150, 190, 835, 835, 150])
    stage = 6.1e-3 * flow - 1.4e-6 * flow**2
    stage -= stage.min()
    curve = {"air_entry_kpa": 5, "pore_size_index": 4, "residual_saturation": 0.15}
    remark = (
        "The thesis does not give the bar's shape or zones in numbers, so this is an assumed "
        f"{stage.max():.1f} m, 26° bar of one soil, and no test of either model. His ordinary "
        "method (eq 136) also takes the stream as a load on the slices, and not as buoyancy."
    )
    rows = []
    for name, published, weight, cohesion, friction, conductivity in (
        ("zone II", 1.20, 16.0, 4, 30, 4.2e-4),
        ("zone II with c′ 2 kPa", 0.98, 16.0, 2, 30, 4.2e-4),
        ("zone I", 1.03, 17.2, 2, 32, 2.3e-4),
    ):
        soil = {"unit_weight_kn_m3": weight, "cohesion_kpa": cohesion, "void_ratio": 0.8, **curve}
        soil |= {"friction_angle_deg": friction, "conductivity_m_day": conductivity * DAY}
        bar = straight(stage.max(), 26, 0, 0, **soil)
        for storage, label in ((5e-4, "his specific storage"), (None, "unconfined storage")):
            response = StageResponse.periodic(bar, times * 3600, stage, 2.0, storage)
            steps = zip(np.diff(times) * 3600, stage[1:])
            ours = min(fs(response.advance(*step), "ordinary") for step in steps)
            case = f"Sandbar 172L, {name}, {label}: lowest fs"
            rows.append(Row(case, "Travis 2010, chapter 7", published, ours, remark))
            remark = "As above."
        undrained = fs(straight(stage.max(), 26, 0, stage.max(), **soil), "ordinary")
        bound = "The bound for a bar that does not drain at all."
        case = f"Sandbar 172L, {name}, sudden drawdown: fs"
        rows.append(Row(case, "Travis 2010, chapter 7", published, undrained, bound))
    return rows


def all_rows() -> list[Row]:
    """Every comparison."""
    return [*step(), *tide(), *against_richards(), *sandbar_172l()]


if __name__ == "__main__":
    for row in all_rows():
        print(f"{row.case:75} {row.published:8.4f} {row.ours:8.4f}  {row.remark}")
