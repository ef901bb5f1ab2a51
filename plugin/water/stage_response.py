"""The water table's response to any hydrograph, after Travis 2010, chapter 6.

His eq 98 is diffusion in u, the level distance from the face, with D = k / (s sin²θ). A wave of
period p then fades at the rate sin θ √(π s / (k p)); his eq 104 is √2 too large. The piezometric
line is the head at the stream's level (his eq 130), so u counts from the water's edge.

Under unconfined storage the flow is level, as Dupuit has it, and D = k b / Sy without the sin²θ.
With it, a 20° bank drains too fast, and its fs in drawdown is 9% above that of Richards's equation.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Lines
from ..errors import InputError
from ..stability.cases import Cases, PerBank
from .aquifer import aquifer_of, check_extent, level_at
from .diffusion import MODES, mode_weights, ramp, repeating, shortfall
from .hydraulics import AQUIFER_DEPTH_M, SECONDS_PER_DAY, conductivities, specific_yields

POINTS = 20
"""On each piezometric line."""
THINNEST_FLOW = 0.1
"""The least saturated thickness, in bank heights."""
_FLOOD_STEP_S, _MOST_PARTS = 1800.0, 12


class StageResponse:
    """The water in a batch of banks. Levels are elevations, and NaN is a dry channel.

    Each bank starts at rest at its case's stream level; the case's water table is not used.
    Storage is unconfined: the specific yield over the saturated thickness between the aquifer's
    base and `mean_level` (by default the first level). `specific_storage`, per metre, gives
    Travis's own model instead.
    """

    def __init__(
        self,
        cases: Cases,
        aquifer_depth_m: PerBank = AQUIFER_DEPTH_M,
        specific_storage: float | None = None,
        mean_level: PerBank | None = None,
    ) -> None:
        check_extent(math.nan, aquifer_depth_m)
        if specific_storage is not None and not 0 < specific_storage <= 1:
            raise InputError(
                f"SPECIFIC_STORAGE is {specific_storage:g}, but must be above 0 and at most 1 per "
                "metre. Travis 2010 has 0.0005 for sand."
            )
        self._stream = cases.each(cases.water.stream_level)
        self.reshape(cases)
        self._level = self._felt(self._stream)
        mean = self._level if mean_level is None else self._felt(cases.each(mean_level))
        across, down, pores, thickness = equivalent_soil(cases, aquifer_depth_m, mean)
        if specific_storage is None:
            self.diffusivity = across * thickness / pores
            """In m²/s, along the level distance from the water's edge."""
        else:
            flatness = np.tan(np.radians(90 - cases.banks.angle_deg.clip(1, 90)))
            self.diffusivity = (across + down * flatness**2) / specific_storage
        height, ground = np.maximum(cases.banks.height_m, 0.01), cases.banks.ground
        self._soaking = down / (pores * height)
        width = np.maximum(ground.x[ground.start[1:] - 1] - ground.x[ground.start[:-1]], height)
        reach = np.geomspace(0.005 * height, width, POINTS - 1, axis=1)
        self.distances = np.pad(reach, ((0, 0), (1, 0)))
        """(banks, `POINTS`): from the water's edge to each point of the piezometric line."""
        self._weights = mode_weights(self.distances**2 / self.diffusivity[:, None])
        self._modes = np.zeros((cases.size, MODES), dtype=complex)

    @classmethod
    def periodic(
        cls,
        cases: Cases,
        times_s: ArrayLike,
        levels: ArrayLike,
        aquifer_depth_m: PerBank = AQUIFER_DEPTH_M,
        specific_storage: float | None = None,
    ) -> StageResponse:
        """The banks at `times_s[0]`, after one cycle has been repeated for ever.

        `levels` is (times,) or (times, banks), and ends as it starts. `advance` goes on from here.
        """
        steps, stages = np.diff(np.asarray(times_s, float)), np.asarray(levels, float)
        if not len(steps) or len(stages) != len(steps) + 1:
            raise InputError(
                f"A cycle has {len(steps) + 1} times and {len(stages)} levels. Give a level for "
                "each time, and at least two."
            )
        if not np.allclose(stages[0], stages[-1], rtol=0, atol=1e-6):
            raise InputError("A cycle must end at the level at which it starts. Add that point.")
        mean = np.average((stages[1:] + stages[:-1]) / 2, axis=0, weights=steps)
        start = cases.with_water(stream_level=cases.each(stages[0]))
        response, leaked = cls(start, aquifer_depth_m, specific_storage, mean), np.zeros(cases.size)
        for seconds, level in zip(steps, stages[1:]):
            leaked += response.move(seconds, level)
        response._modes = repeating(response._modes, float(steps.sum()), leaked)
        return response

    @property
    def heads(self) -> Floats:
        """The piezometric level at each of `distances`, now."""
        return np.fmax(self._stream, self._level)[:, None] - shortfall(self._weights, self._modes)

    @property
    def cases(self) -> Cases:
        """The cases with their stream levels and piezometric lines now."""
        table = Lines.from_rows(self._shore()[:, None] + self.distances, self.heads)
        return self._cases.with_water(table=table, stream_level=self._stream, seeps=True)

    def advance(self, seconds: float, stream_level: PerBank) -> Cases:
        """The cases after the stream has moved steadily to this level."""
        self.move(seconds, stream_level)
        return self.cases

    def reshape(self, cases: Cases) -> None:
        """Carry on with banks whose ground has changed. The line moves with the water's edge."""
        self._cases, banks = cases, cases.banks
        self._crest = banks.crest_xz[:, 1]
        # The ground without its hollows: bars in front of the face do not hold the stream off.
        self._rising = rising = banks.ground.z.copy()
        for first, crest, stop in zip(banks.ground.start, banks.crest, banks.ground.start[1:]):
            face, behind = rising[first : first + crest + 1][::-1], rising[first + crest : stop]
            face[:], behind[:] = np.minimum.accumulate(face), np.maximum.accumulate(behind)
        self._bed, self._top = rising[banks.ground.start[:-1]], rising[banks.ground.start[1:] - 1]

    def _felt(self, stream: Floats) -> Floats:
        """A bank drains no lower than its bed, and fills no higher than its ground."""
        return np.minimum(np.fmax(stream, self._bed), self._top)

    def move(self, seconds: float, stream_level: PerBank) -> Floats:
        """`advance` without drawing the lines. Return the exponent by which a flood soaked in."""
        stream = self._cases.each(stream_level).copy()
        if not 0 < seconds < math.inf or np.isinf(stream).any():
            raise InputError(
                f"A time step is {seconds:g} s, but must be above 0 and end at a finite level. "
                "Sort the times, and remove those that are repeated."
            )
        # A step is exact while the stream stays under the crest. Over it, a long one is divided.
        start, end = np.fmax([self._stream, stream], self._bed)
        parts = 1
        if (np.maximum(start, end) > self._crest).any():
            parts = min(math.ceil(seconds / _FLOOD_STEP_S), _MOST_PARTS)
        between = [start + (end - start) * part / parts for part in range(1, parts)]
        return np.sum([self._ramp(seconds / parts, level) for level in (*between, stream)], axis=0)

    def _ramp(self, seconds: float, stream: Floats) -> Floats:
        ends = np.fmax([self._stream, stream], self._bed)
        low, high = ends.min(axis=0), ends.max(axis=0)
        flooded = ((high - self._crest) / np.maximum(high - low, 1e-12)).clip(0, 1)
        leaked = self._soaking * seconds * flooded
        level, (kept, gained) = self._felt(stream), ramp(seconds)
        # A rise comes before its flood, and a fall after it.
        rise, soaked = level - self._level, np.exp(-leaked)
        self._modes *= kept * soaked[:, None]
        self._modes += gained * np.where(rise > 0, rise * soaked, rise)[:, None]
        self._stream, self._level = stream, level
        return leaked

    def _shore(self) -> Floats:
        """The station of the water's edge."""
        ground, z = self._cases.banks.ground, self._rising
        owner = ground.owner
        under = np.bincount(owner, z <= self._level[owner], ground.size).astype(np.int64)
        dry = ground.start[:-1] + np.minimum(under, ground.counts - 1)
        rise = z[dry] - z[dry - 1]
        share = np.divide(self._level - z[dry - 1], rise, out=np.ones(len(dry)), where=rise > 0)
        return ground.x[dry - 1] + share * (ground.x[dry] - ground.x[dry - 1])


def equivalent_soil(cases: Cases, aquifer_depth_m: PerBank, level: Floats) -> Floats:
    """Four rows: kh and kv in m/s, specific yield, and the saturated thickness under `level`.

    In the column under the crest, kh is the mean by thickness over the saturated part, which
    keeps its transmissivity. Between the bed and the crest, where the water table moves, kv is
    the harmonic mean and the specific yield the mean.
    """
    found, depths = np.empty((4, cases.size)), cases.each(aquifer_depth_m)
    for row in range(cases.size):
        aquifer = aquifer_of(cases, row, depths[row])
        (station, crest), bed = aquifer.crest, aquifer.ground[:, 1].min()
        tops = np.array([np.inf, *(level_at(top, station) for top in aquifer.tops), -np.inf])
        tops = np.maximum.accumulate(tops[::-1])[::-1]
        surface = max(level[row], aquifer.base + THINNEST_FLOW * aquifer.height)
        wet = -np.diff(tops.clip(aquifer.base, surface))
        swept = -np.diff(tops.clip(bed, max(crest, bed + 0.01)))
        across, down = conductivities(aquifer.layers)
        found[:, row] = (
            across @ wet / wet.sum() / SECONDS_PER_DAY,
            swept.sum() / (swept / down).sum() / SECONDS_PER_DAY,
            specific_yields(aquifer.layers) @ swept / swept.sum(),
            wet.sum(),
        )
    return found
