"""Turn a bank's water levels into pore pressures, by the model that the analysis names."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats
from ..feedback import Feedback
from ..stability.cases import Cases

AQUIFER_DEPTH_M = 2.0


def with_pore_pressure(
    cases: Cases, model: str, feedback: Feedback | None = None
) -> tuple[Cases, Bools]:
    """The cases as the solver should see them, and which of them the model could solve."""
    if model == "hydrostatic" or not cases.size:
        return cases, np.ones(cases.size, dtype=bool)
    from ..water.seepage import seepage_under_table, steady_seepage

    depth = aquifer_depth(cases)
    if model == "seepage_under_table":
        return seepage_under_table(cases, aquifer_depth_m=depth)
    return steady_seepage(cases, cases.each(cases.water.head_distance), depth, feedback=feedback)


def aquifer_depth(cases: Cases) -> Floats:
    """As given; else NaN where a base level is the aquifer's base; else the default."""
    given = cases.each(cases.water.aquifer_depth)
    baseless = np.isnan(cases.each(cases.loads.base_level))
    return np.where(np.isnan(given) & baseless, AQUIFER_DEPTH_M, given)
