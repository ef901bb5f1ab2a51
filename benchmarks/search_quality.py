"""The default search against an independent, dense, brute-force one, on real banks."""

from __future__ import annotations

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from streambank_stability.plugin.arrays import Floats
from streambank_stability.plugin.stability.cases import Cases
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
