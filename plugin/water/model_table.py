"""The water table at banks, from a model that has no stream and whose top may not be the ground."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats
from ..feedback import Feedback
from .model import UNHEARD, Groundwater, ModelMesh
from .model_levels import groundwater_notes
from .model_mesh import PlanMesh, is_coarse

_TOP_OFF_M = 5.0


class TableSampler:
    """Reads the model at each crest. It is never changed, and can be pickled.

    The water table keeps its elevation, or with `by_depth` its depth under the model's top.
    """

    def __init__(
        self,
        groundwater: Groundwater,
        mesh: ModelMesh | None,
        by_depth: bool,
        feedback: Feedback = UNHEARD,
    ) -> None:
        self._built_from = groundwater, mesh, by_depth
        self._plan = PlanMesh(groundwater.x, groundwater.y, mesh, feedback)
        self.extent = self._plan.extent

    def identity(self) -> tuple[object, ...]:
        """All that it was built from."""
        return self._built_from

    def sample(
        self, channel_xy: Floats, crest_xy: Floats, bed_m: Floats, crest_m: Floats
    ) -> tuple[Floats, dict[str, Bools]]:
        """Elevations on the DEM's datum, NaN outside the model; and which banks each note marks."""
        groundwater, _, by_depth = self._built_from
        crests = self._plan.place(crest_xy)
        table, top = map(crests.interpolate, (groundwater.water_table_m, groundwater.ground_m))
        coarse = is_coarse(self._plan.cell_size(crests), crest_xy - channel_xy)
        notes = groundwater_notes(groundwater, crests, coarse & crests.inside)
        notes["model_top_off_ground"] = np.maximum(top - crest_m, bed_m - top) > _TOP_OFF_M
        return crest_m - (top - table) if by_depth else table, notes
