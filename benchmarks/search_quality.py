"""The default search against an independent, dense, brute-force one, on real banks."""

from __future__ import annotations

import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
from flow_cases import Row
from real_banks import cole_creek

from streambank_stability.plugin.arrays import Floats
from streambank_stability.plugin.stability.cases import Cases
from streambank_stability.plugin.stability.soils import Soils, make_layers
from streambank_stability.plugin.stability.solve import solve

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from oracles import brute_force_bishop


def brute_force(case: Cases, density: int) -> float:
    """For one bank of level layers and hydrostatic water."""
    water = case.water
    soils = case.soils.for_kernel(case.each(np.nan), case.each(water.unit_weight))
    tops = np.append(1e9, case.soils.tops.z[len(case.soils.tops.z) - len(soils) + 1 :])
    names = ("cohesion", "friction", "suction_friction", "saturated_weight")
    stream, floor = (
        np.nan_to_num(case.each(v)[0], nan=-1e9) for v in (water.stream_level, water.suction_floor)
    )
    return brute_force_bishop(
        case.banks.ground.points(0),
        case.banks.crest_xz[0, 0],
        np.column_stack([tops, *(soils[name] for name in names)]),
        *(stream, water.table.z[0], floor, density),
    )


def excess(cases: Cases, density: int = 40) -> Floats:
    """By what share each bank's Bishop fs lies above the brute force's."""
    with ThreadPoolExecutor() as pool:
        dense = list(
            pool.map(lambda row: brute_force(cases.take([row]), density), range(cases.size))
        )
    return solve(cases, ["bishop"], 0)["fs"][:, 0] / np.array(dense) - 1


def with_weak_seam(cases: Cases) -> Cases:
    """A seam of c′ 1 kPa and φ′ 20°, from 30% to 45% of the way up each bank."""
    soil = {
        "cohesion_kpa": [10, 1, 20] * cases.size,
        "friction_angle_deg": [30, 20, 35] * cases.size,
    }
    layers = make_layers(soil | {"unit_weight_kn_m3": 19}, 3 * cases.size)
    tops = cases.banks.crest_xz[:, 1:] - np.outer(cases.banks.height_m, (0, 0.55, 0.7))
    return replace(cases, soils=Soils.level(3 * np.arange(cases.size + 1), layers, tops.ravel()))


def search_rows() -> list[Row]:
    """For every analysed bank, in three states."""
    states = {
        "Kansas soil, no stream": cole_creek(),
        "Alluvium, 2.5 m of drawdown": cole_creek("alluvium", 3.0, 2.5),
        "With a thin weak seam": with_weak_seam(cole_creek("alluvium", 1.0)),
    }
    rows, source = [], "Brute force"
    for name, cases in states.items():
        above = 100 * excess(cases)
        slips = solve(cases, ["spencer", "morgenstern_price"], 0)
        answered = 100 * (~np.isnan(slips["fs"])).mean(axis=0).min()
        partial = (slips["fs"] > 1.03 * slips["unsolved"]).sum(axis=0)
        remark = f"Target: 99. Noted as partial: {partial[0]} and {partial[1]} of {cases.size}."
        rows += [
            Row(
                f"{name}: % of banks at most 1% above",
                source,
                np.nan,
                100 * np.mean(above <= 1),
                "Target: 99.",
            ),
            Row(f"{name}: most above, %", source, np.nan, above.max(), "Target: 3 at most."),
            Row(
                f"{name}: % answered by Spencer and Morgenstern-Price", "", np.nan, answered, remark
            ),
        ]
    return rows
