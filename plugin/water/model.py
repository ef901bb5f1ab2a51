"""What a hydrological model tells us, whichever program ran it.

Lengths are metres and coordinates are the model's own. Times are the numbers in its files.
"""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import InputError
from ..feedback import Feedback

UNHEARD = Feedback()
"""For reading that nobody will cancel."""
_LISTED_TIMES = 40


class SurfaceWater(NamedTuple):
    """One entry per surface node. `node` counts from 1. A dry node's depth is tiny, not zero."""

    node: Ints
    x: Floats
    y: Floats
    ground_m: Floats
    depth_m: Floats


class Groundwater(NamedTuple):
    """One entry per plan column.

    `water_table_m` is an elevation, and never NaN:

    - Ordinarily it is the level at which the pressure is zero.
    - Where the column is saturated to the top, it is the head there, which may be above ground.
    - Where saturated soil lies on unsaturated soil, it is the upper level, which is the worse one
      for a bank, and `perched` is set. A wet top node alone is a wetting front and does not count.
    - Where it lies under the model, `below_model` is set. It is then the head of the lowest node,
      or the model's base if there is no such head.

    `saturation` is the mean over the unsaturated soil in the top three metres: 1 where there is
    no such soil, and NaN throughout when the model wrote no saturation.
    """

    x: Floats
    y: Floats
    ground_m: Floats
    water_table_m: Floats
    saturation: Floats
    perched: Bools
    below_model: Bools


class ModelMesh(NamedTuple):
    """A model in plan, as rows of three indices into its nodes or columns.

    A model of cells reaches beyond their centres. Its `rim` are the corners of its outline, as
    rows of x and y. They hold no values, and are numbered after the nodes.
    """

    triangles: Ints
    rim: Floats = np.empty((0, 2))


class Model(Protocol):
    """A model run, or one domain of it. A reader that subclasses this inherits the last two."""

    name: str
    """The file, for messages."""
    times: Floats
    """The output times, rising, in the model's unit."""
    time_unit_s: float | None
    """Seconds in that unit, or None where the files do not say."""
    length_unit: str
    """The unit in which the files' lengths were read."""
    warnings: list[str]
    """What was assumed, such as an undeclared length unit. To be shown to the user."""

    def surface(self, index: int, feedback: Feedback = UNHEARD) -> SurfaceWater:
        """The surface water at `times[index]`."""

    def groundwater(self, index: int, feedback: Feedback = UNHEARD) -> Groundwater:
        """The groundwater at `times[index]`."""

    def mesh(self, feedback: Feedback = UNHEARD) -> ModelMesh | None:
        """None if it is unknown."""

    def rising_times(self, times: Floats) -> tuple[Floats, Ints]:
        """The distinct times among those of the outputs, and the last output at each."""
        gaps = np.diff(times)
        if (gaps < 0).any():
            at = int(np.argmax(gaps < 0))
            raise InputError(
                f"{self.name}: output {at + 2} is at time {times[at + 1]:.12g}, after one at "
                f"{times[at]:.12g}. Times must rise. Remove what is left of an earlier run."
            )
        if (gaps == 0).any():
            self.warnings.append(
                f"{self.name} has more than one output at time "
                f"{times[np.argmax(gaps == 0)]:.12g}. The last of them is used."
            )
        outputs = np.flatnonzero(np.append(gaps > 0, True))
        return times[outputs], outputs

    def time_index(self, time: float | None = None) -> int:
        """Where a time stands in `times`, to nine digits. None means the last."""
        if time is None:
            return len(self.times) - 1
        nearest = int(np.argmin(np.abs(self.times - time)))
        if abs(self.times[nearest] - time) <= 1e-9 * abs(self.times[nearest]):
            return nearest
        listed = [f"{value:.12g}" for value in self.times]
        if len(listed) > _LISTED_TIMES:
            around = listed[max(nearest - 5, 1) : min(nearest + 6, len(listed) - 1)]
            listed = [listed[0], "...", *around, "...", f"{listed[-1]} ({len(listed)} in all)"]
        raise InputError(
            f"{self.name} has no output at time {time:.12g}. Its times are {', '.join(listed)}. "
            "Set TIME to one of them, or leave it empty for the last."
        )
