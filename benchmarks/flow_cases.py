"""The flow models beside closed forms and the theses, as rows for the verification page.

Run as a script, with the path of Dickey's table of buffers if you have it, to print them.
"""

from __future__ import annotations

import math
import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import erfc

from streambank_stability.plugin.arrays import Lines
from streambank_stability.plugin.stability.banks import Banks
from streambank_stability.plugin.stability.cases import WATER_WEIGHT, Cases, Water
from streambank_stability.plugin.stability.soils import Soils, make_layers
from streambank_stability.plugin.stability.solve import solve
from streambank_stability.plugin.water.hydraulics import (
    SECONDS_PER_DAY as DAY,
    SPECIFIC_STORAGE,
    SPECIFIC_YIELD,
)
from streambank_stability.plugin.water.richards import RichardsBank
from streambank_stability.plugin.water.seepage import (
    seepage_under_table,
    steady_flow,
    steady_seepage,
)

FOOT, PSI = 0.3048, 6.894757
LOAM = {"cohesion_kpa": 5.0, "friction_angle_deg": 28.0, "unit_weight_kn_m3": 19.0}


class Row(NamedTuple):
    """`published` is NaN where the source gives no figure, and `ours` where we cannot."""

    case: str
    source: str
    published: float
    ours: float
    remark: str = ""


def straight(height: float, angle: float, stream: float, table: float, **soil: ArrayLike) -> Cases:
    """One straight bank of loam, unless `soil` says otherwise."""
    water = Water.hydrostatic(stream, np.array([table], dtype=float))
    return Cases(Banks.straight(height, angle), Soils.uniform(make_layers(LOAM | soil)), water)


def layered(case: Cases, tops: list[ArrayLike], **soil: ArrayLike) -> Cases:
    """A bank with a further layer under each of the given lines."""
    layers = make_layers(LOAM | soil, len(tops) + 1)
    return replace(case, soils=Soils(np.array([0, len(layers)]), layers, Lines.of([[], *tops])))


def fs(cases: Cases, method: str = "bishop") -> float:
    """The factor of safety of a batch of one case."""
    return float(solve(cases, [method])["fs"][0, 0])


def closed_forms() -> list[Row]:
    """Discharges in m³/day for each metre, through a dam 8 m long between levels of 5 and 1 m."""
    dam = straight(6, 90, 1, 5)
    strata = layered(dam, [[(0, 3.3)], [(0, 1.7)]], conductivity_m_day=[5, 0.1, 1])
    beds = [(5, 3.3, 6), (0.1, 1.7, 3.3), (1, 0, 1.7)]

    def potential(h: float) -> float:
        return sum(k * (max(h - low, 0) ** 2 - max(h - top, 0) ** 2) / 2 for k, low, top in beds)

    zones = layered(dam, [[(3, -1), (3, 7)]], conductivity_m_day=[1, 0.2])
    dams = [
        ("Rectangular dam", "Dupuit, exact by Charny's proof", 24 / 16, dam),
        ("The same, kv/kh 0.1", "Dupuit", 24 / 16, straight(6, 90, 1, 5, kv_kh=0.1)),
        ("The same, no tailwater", "Dupuit", 25 / 16, straight(6, 90, math.nan, 5)),
        ("Three level layers", "Girinsky's potential", (potential(5) - potential(1)) / 8, strata),
        ("Two zones in series", "Dupuit, zone by zone", 12 / (3 / 1 + 5 / 0.2), zones),
    ]
    rows = [
        Row(f"{name}: discharge", source, exact, steady_flow(case, 0, 8, 0).discharge)
        for name, source, exact, case in dams
    ]
    shrink = math.sqrt(0.1)
    bedded = steady_flow(straight(3, 30, 0.5, 2.8, kv_kh=0.1), 0, 10)
    angle = math.degrees(math.atan(math.tan(math.radians(30)) / shrink))
    shrunk = steady_flow(straight(3, angle, 0.5, 2.8), 0, 10 * shrink)
    name, source = "30° bank, kv/kh 0.1", "The isotropic bank, with x scaled by √(kv/kh)"
    heads = float(shrunk.head_at(3 * shrink, 0.0)), float(bedded.head_at(3.0, 0.0))
    return [
        *rows,
        Row(f"{name}: discharge", source, shrunk.discharge * shrink, bedded.discharge),
        Row(f"{name}: head 3 m in from the toe", source, *heads),
    ]


def dickey_site() -> list[Row]:
    """The bank of her chapter 3, without buffer flow."""
    site = straight(2.8, 45, 1, 1, unit_weight_kn_m3=15, friction_angle_deg=26)
    ours = fs(steady_seepage(site, 24.0)[0], "morgenstern_price")
    return [Row("Site of chapter 3, level water table: fs", "Dickey 2020", 1.62, ours)]


def dickey_buffers(path: Path) -> list[Row]:
    """Her SEEP/W and SLOPE/W runs, from a bank table with her answers in `slopew_fs`."""
    table = np.genfromtxt(path, delimiter=",", names=True)
    soils = make_layers({name: table[name] for name in table.dtype.names}, len(table))
    cases = Cases(
        Banks.straight(table["height_m"], table["angle_deg"]),
        Soils.uniform(soils),
        Water.hydrostatic(table["stream_depth_m"], table["water_table_m"]),
    )
    flowing, _ = steady_seepage(cases, table["head_distance_m"])
    ours, hers = solve(flowing, ["morgenstern_price"])["fs"][:, 0], table["slopew_fs"]
    error = 100 * np.abs(ours / hers - 1)
    agree = ((ours >= 1.3) == (hers >= 1.3)) & ~np.isnan(ours)
    name, source = f"{len(table)} buffers, Morgenstern-Price", "Dickey 2020, Appendix B"
    remark = "Target: 3 or less. Her model's depth is not given; ours is the default, 2 m."
    return [
        Row(f"{name}: median difference, %", source, math.nan, np.median(error), remark),
        Row(f"{name}: % within 10%", source, math.nan, 100 * np.mean(error <= 10), "Target: 80."),
        Row(f"{name}: % on her side of 1.3", source, math.nan, 100 * agree.mean(), "Target: 95."),
    ]


def richards_limits() -> list[Row]:
    """Richards's equation where it must meet the steady and the linear solutions."""
    case = straight(3, 45, 2.8, 2.8, suction_angle_deg=15)
    bank = RichardsBank(case, 8, far_head=2.8)
    bank.advance(DAY, 0.5)
    settled = fs(bank.advance(1000 * DAY, 0.5))
    steady = fs(steady_seepage(case.with_water(stream_level=0.5), 8)[0])
    fringe = "Richards's equation also passes water above the water table."
    rows = [
        Row("Richards, 1,000 days after a drawdown: fs", "Steady seepage", steady, settled, fringe),
        Row("The same run: mass error, %", "Conservation", 0.0, 100 * bank.mass_error),
    ]

    # A wall on the base of a 2 m aquifer, in a sand that drains at once.
    sand = {"conductivity_m_day": 10, "air_entry_kpa": 0.1, "pore_size_index": 4}
    wall, rise = straight(3, 90, 2, 2, **sand), 0.02
    diffusivity = 10 * 2 / (SPECIFIC_YIELD + 2 * SPECIFIC_STORAGE)
    bank = RichardsBank(wall, aquifer_depth_m=0)
    bank.advance(60, 2 + rise)
    bank.advance(5 * DAY, 2 + rise)
    for x in (10.0, 30.0):
        exact = erfc(x / math.sqrt(4 * diffusivity * 5))
        ours = float(bank.field.head_at(x, 1.0) - 2) / rise
        rows.append(
            Row(f"Richards, share of a step felt {x:g} m in at 5 days", "erfc", exact, ours)
        )

    bank, period, steps, felt = RichardsBank(wall, aquifer_depth_m=0), 10, 32, []
    phases = 2 * math.pi * np.arange(1, 3 * steps + 1) / steps
    for phase in phases:
        bank.advance(period * DAY / steps, 2 + rise * math.sin(phase))
        felt.append(float(bank.field.head_at(15.0, 1.0) - 2) / rise)
    wave = 2j * np.mean((felt * np.exp(-1j * phases))[-steps:])
    lag = 15 * math.sqrt(math.pi / (period * diffusivity))
    name, source = "Richards, a 10-day tide 15 m in", "The tidal solution"
    return [
        *rows,
        Row(f"{name}: amplitude ratio", source, math.exp(-lag), abs(wave)),
        Row(f"{name}: lag in radians", source, lag, -np.angle(wave)),
    ]


def taylor_bank(height: float, bed: float, end: float, table: list[float], stream: float) -> Cases:
    """A 75° loess bank of his Appendix B, given in feet, with its water table's polynomial.

    He counts suction × S × tan φ′, as a retention curve with no residual water does here. The
    curve is a least-squares fit to his measured saturations.
    """
    suctions = np.array([4.1, 5.9, 7.4, 9.0, 11.5, 17.4, 32.8]) * FOOT * WATER_WEIGHT
    saturations = [0.859, 0.763, 0.668, 0.573, 0.477, 0.382, 0.324]
    slope, intercept = np.polyfit(np.log(suctions), np.log(saturations), 1)
    loess = {
        "friction_angle_deg": 35,
        "specific_gravity": 2.7,
        "void_ratio": 0.524 / (1 - 0.524),
        "air_entry_kpa": math.exp(-intercept / slope),
        "pore_size_index": -slope,
    }
    x = np.linspace(0, end, 81)
    z = np.polynomial.polynomial.polyval(x, table)
    # His recharge table rises above the crest far inland, so the ground must rise with it.
    inland = [(a, b) for a, b in zip(x, z) if b > height] or [(end, height)]
    crest = bed + height / math.tan(math.radians(75))
    ground = [(min(bed - 1, 0), 0), (bed, 0), (crest, height), (inland[0][0] - 1, height), *inland]
    return Cases(
        Banks.of([(FOOT * np.array(ground), 1, 2)]),
        Soils.uniform(make_layers(loess)),
        Water(Lines.of([FOOT * np.column_stack((x, z))]), FOOT * stream),
    )


def cohesion_at_failure(case: Cases, method: str = "cycloid") -> float:
    """In psi; 0 if the bank stands without any."""

    def margin(psi: float) -> float:
        case.soils.layers["cohesion_kpa"] = psi * PSI
        return fs(case, method) - 1

    return 0.0 if margin(0.0) >= 0 else brentq(margin, 0.0, 10.0, xtol=1e-3)


def taylor() -> list[Row]:
    """His recharge and drawdown models, with cycloids through the toe."""
    high = [3.517086, 1.026858, -2.683349e-2, 4.458675e-4, -4.089659e-6, 1.535079e-8]
    low = [2.860752, 0.4201892, -1.574120e-2, -2.384010e-3, 2.236755e-4, -5.227705e-6]
    recharge, _ = seepage_under_table(taylor_bank(20, 5, 80, high, 0), 10 * FOOT, divide=True)
    drawdown, _ = seepage_under_table(taylor_bank(15, 0, 20, low, 2.5), 0.0)
    found = [
        (
            "Recharge, 20 ft bank",
            1.5,
            cohesion_at_failure(recharge),
            "He says 'around 1.5'. His 31-term series misses its own boundary on the face, as he "
            "notes, and is 2 ft of head too low just behind it. With his series' heads in place "
            "of ours, our cycloid needs 1.49. Both count suction × saturation × tan φ′.",
        ),
        (
            "Drawdown, 15 ft bank",
            math.nan,
            cohesion_at_failure(drawdown),
            "He says only 'less than 0.5'. Suction gives most of this bank's strength.",
        ),
        (
            "Extreme drawdown",
            math.nan,
            math.nan,
            "Also 'less than 0.5', but Appendix B lists no water table for this case (his "
            "Figure 15a), so it cannot be rebuilt.",
        ),
    ]
    return [Row(f"{name}: cohesion at failure, psi", "Taylor 1973", *row) for name, *row in found]


def baker_slope(level: float) -> Cases:
    """Travis's Table 9. It omits φ′: 36° follows from the full slope's tan φ′ / tan 14° = 2.91."""
    sand = {
        "cohesion_kpa": 0,
        "friction_angle_deg": 36,
        "unit_weight_kn_m3": 1.8 * WATER_WEIGHT,
        "void_ratio": 0.35 / 0.65,
        "residual_saturation": 1 - (1.8 - 1.54) / 0.35,
        "air_entry_kpa": 0.3,
        "pore_size_index": 999,
        "conductivity_m_day": 1e-4 * FOOT * DAY,
    }
    return straight(5, 14, level, level, **sand).with_water(suction=False)


def baker_at_rest(level: float) -> Cases:
    """That slope, as Richards's equation has it under a steady stream."""
    return RichardsBank(baker_slope(level)).advance(DAY, level)


def baker() -> list[Row]:
    """A cohesionless 14° slope, 5 m high, by Spencer's method."""
    source = "Baker et al. 2005, in Travis 2010"
    levels = [
        ("full", 5, 2.91, "No check: Travis omits φ′, and we take 36° from this figure."),
        (
            "half full",
            2.5,
            2.48,
            "With Table 9's lighter soil above the water. The next row shows that this weight "
            "accounts for most of the difference.",
        ),
        (
            "empty",
            0,
            2.73,
            "Not matched. One unit weight gives 2.80, and 0.5 m of water over the toe gives the "
            "half-full value, so this figure hangs on the weight and on the exact level. Travis "
            "gives too little of Baker's case to settle either.",
        ),
    ]
    rows = [
        Row(f"14° slope, {name}: fs", source, his, fs(baker_at_rest(z), "spencer"), remark)
        for name, z, his, remark in levels
    ]
    heavy = baker_slope(2.5)
    heavy.soils.layers["void_ratio"] = math.nan
    remark = "Soil above the water keeps its saturated weight."
    rows.insert(2, Row("The same, one unit weight", source, 2.48, fs(heavy, "spencer"), remark))

    bank = RichardsBank(baker_slope(5), specific_storage=0.03 / FOOT)
    falling = [fs(bank.advance(2.5 * 3600, z), "spencer") for z in np.linspace(5, 0, 21)[1:]]
    remark = (
        "He says 'about half' of the steady value. Not matched: ours is a slip 0.1 m thick at the "
        "water's edge, where the outflow lifts the sand, and is 0.61 on a mesh of 40 rows. He "
        "gives neither his cell size nor his thinnest slip, so the run cannot be rebuilt exactly."
    )
    name = "14° slope, emptied in 50 h: lowest fs"
    return [*rows, Row(name, "Travis 2010", 1.24, np.min(falling), remark)]


def all_rows(buffers: Path | None = None) -> list[Row]:
    """Every row; those of Dickey's buffers only if her table is given."""
    table = dickey_buffers(buffers) if buffers else []
    return [*closed_forms(), *dickey_site(), *table, *richards_limits(), *taylor(), *baker()]


if __name__ == "__main__":
    for row in all_rows(*map(Path, sys.argv[1:2])):
        print(f"{row.case} | {row.source} | {row.published:.4g} | {row.ours:.4g} | {row.remark}")
