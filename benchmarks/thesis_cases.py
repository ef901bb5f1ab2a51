"""Cases from the theses that need no flow model."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.optimize import brentq

from streambank_stability.plugin.formats.section_file import parse_section
from streambank_stability.plugin.studies.analysis import Analysis
from streambank_stability.plugin.studies.section import analyse_section


def ntu_slip(
    depth: float | None, rain: float = 0.7, changes: dict[str, Any] | None = None
) -> float:
    """Travis 2010, Table 7: a slab 1 m thick, with the water table `depth` m under the face.

    None gives his dry case. His retention curve is exponential; ours is Brooks and Corey's with
    the same air entry and the same slope there.
    """
    angle = np.radians(44)
    ground = np.array([(-20, 0), (0, 0), (20 / np.tan(angle), 20), (60, 20)])
    soil: dict[str, Any] = {"cohesion_kpa": 2, "friction_angle_deg": 26, "unit_weight_kn_m3": 16.1}
    section = {"ground": ground.tolist(), "slab_depth_m": 1, "water_unit_weight_kn_m3": 9.8}
    if depth is not None:
        soil |= {"unit_weight_kn_m3": 19.6, "void_ratio": 0.355 / 0.645, "air_entry_kpa": 10}
        soil |= {
            "pore_size_index": 0.06,
            "conductivity_decay": 0.2,
            "residual_saturation": 13 / 35.5,
        }
        section["piezometric_line"] = (ground - (0, depth / np.cos(angle))).tolist()
        section["infiltration_ratio"] = rain
    section["layers"] = [soil | (changes or {})]
    result = analyse_section(parse_section(section), Analysis(("infinite_slope",)))
    return float(result.assessment.columns["fs"][0])


def ntu_failure_depth() -> float:
    """The depth of the water table at which that slab fails."""
    return float(brentq(lambda depth: ntu_slip(depth) - 1, 1.5, 5))
