"""Transient saturated and unsaturated flow in one bank, as its stream rises and falls."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..feedback import Feedback
from ..stability.cases import Cases
from .aquifer import Aquifer, aquifer_of, between, check_extent
from .flow_field import FlowField, with_pressures
from .free_surface import solve_free_surface
from .hydraulics import (
    AQUIFER_DEPTH_M,
    SECONDS_PER_DAY,
    SPECIFIC_STORAGE,
    conductivities,
    specific_yields,
)
from .mesh import ROWS, build_mesh
from .retention import Retention
from .richards_step import State, Stepper
from .seepage import steady_boundary

STEP_ERROR = 5e-4
"""The error in head allowed in one time step, as a share of the range of levels so far."""
SHORTEST_STEP_DAYS = 1e-9
MOST_FAILURES = 200
"""Of Newton's method, in one call."""
MOST_MASS_ERROR = 1e-3


class NotConverged(RuntimeError):  # noqa: N818 (named after the status that it leads to)
    """The flow could not be solved, so the bank has no pore pressures from this time on."""


class RichardsBank:
    """The water in the bank of a batch of one case. Levels are elevations.

    It starts at rest at the case's stream level, with a closed side far inland. With a
    `far_head`, held `head_distance_m` behind the crest, it starts in steady flow. A stream level
    of NaN is a dry channel. The case's own water table is not used.
    """

    _case: Cases
    _aquifer: Aquifer
    _stepper: Stepper

    def __init__(
        self,
        case: Cases,
        head_distance_m: float = math.nan,
        aquifer_depth_m: float = AQUIFER_DEPTH_M,
        far_head: float | None = None,
        specific_storage: float = SPECIFIC_STORAGE,
        feedback: Feedback | None = None,
        rows: int = ROWS,
    ) -> None:
        check_extent(head_distance_m, aquifer_depth_m)
        if not 0 < specific_storage <= 1:
            raise InputError(
                f"The specific storage is {specific_storage:g}, but must be above 0 and at most "
                f"1 per metre. Most soils have about {SPECIFIC_STORAGE:g}."
            )
        self._head_distance, self._depth, self._rows = head_distance_m, aquifer_depth_m, rows
        self._specific_storage, self._feedback = specific_storage, feedback or Feedback()
        self._far_head = None if far_head is None else _checked_head(far_head)
        self._base = math.inf
        self._lay_out(case)
        self._stage = self._stage_of(self._aquifer.stream_level)
        self._range = (min(self._levels), max(self._levels))
        self._gained = self._entered = self._exchanged = self.elapsed_s = 0.0
        self._state = self._first_state()
        self._rate, self._days = np.zeros(len(self._state.head)), math.inf

    @property
    def mass_error(self) -> float:
        """Water stored less water let in, over all that has crossed the boundary either way."""
        return abs(self._gained - self._entered) / max(self._exchanged, 1e-6)

    @property
    def stored_m3(self) -> float:
        """The water gained since the start, for each metre of bank."""
        return self._gained

    @property
    def field(self) -> FlowField:
        """The heads and flows now."""
        state, mesh = self._state, self._stepper.mesh
        behind = np.array([[mesh.columns[-1], state.head[mesh.far_side[0]]]])
        aquifer = self._aquifer._replace(stream_level=self._stage)
        return FlowField(aquifer, mesh, state.head, state.flow, aquifer.seeping(behind))

    @property
    def case(self) -> Cases:
        """The case with its stream level and pore pressures now."""
        return with_pressures(self._case, [self.field.pressures()])

    def advance(self, seconds: float, stream_level: float, far_head: float | None = None) -> Cases:
        """The case after the levels have moved steadily to these. None keeps the far head."""
        if not 0 < seconds < math.inf:
            raise InputError(
                f"A time step is {seconds:g} s, but must be above 0. Sort the times, and remove "
                "those that are repeated."
            )
        if far_head is not None and self._far_head is None:
            raise InputError(
                f"A far head of {far_head:g} m is given, but this bank began without one, and so "
                "has no place to hold it. Give a far head from the start."
            )
        end = [self._stage_of(stream_level), *self._levels[1:]]
        if far_head is not None:
            end[1] = _checked_head(far_head)
        self._range = (min(self._range[0], *end), max(self._range[1], *end))
        self._march(seconds / SECONDS_PER_DAY, np.array(self._levels), np.array(end))
        if self.mass_error > MOST_MASS_ERROR:
            raise self._failure(f"lost {self.mass_error:.1%} of its water")
        self._case = self._case.with_water(stream_level=stream_level)
        return self.case

    def reshape(self, case: Cases) -> Cases:
        """Carry on with a case whose ground has changed, in the same stations and elevations.

        The soil that is left keeps its heads, and the aquifer its base.
        """
        before = self.field
        self._lay_out(case.with_water(stream_level=self._case.water.stream_level))
        mesh = self._stepper.mesh
        head = before.head_at(mesh.columns[mesh.column], mesh.z)
        self._state, self._rate = self._stepper.state_at(head), np.zeros(len(head))
        return self.case

    @property
    def _levels(self) -> list[float]:
        return [self._stage] if self._far_head is None else [self._stage, self._far_head]

    def _stage_of(self, stream_level: float) -> float:
        """A stream below the bed, or none, leaves the bed to drain."""
        if stream_level == math.inf:
            raise InputError("A stream level is infinite. Give it in metres, or NaN for none.")
        return float(np.fmax(stream_level, self._aquifer.ground[:, 1].min()))

    def _lay_out(self, case: Cases) -> None:
        if case.size != 1:
            raise InputError(f"{case.size} cases are given, but must be 1. Take them one by one.")
        aquifer = aquifer_of(case, 0, self._depth)
        base = aquifer.base if math.isinf(self._base) else self._base
        base = min(base, aquifer_of(case, 0, 0.0).base)
        if self._far_head is None:
            station = _out_of_reach(aquifer._replace(base=base))
        else:
            base, station = min(base, self._far_head), aquifer.held_station(self._head_distance)
        self._case, self._base, self._aquifer = case, base, aquifer._replace(base=base)
        outline = between(aquifer.ground, aquifer.ground[0, 0], station)
        band = (outline[:, 1].min(), aquifer.crest[1])
        mesh = build_mesh(self._aquifer, outline, band, band, self._rows)
        water_weight = float(case.each(case.water.unit_weight)[0])
        self._stepper = Stepper(
            mesh, Retention(mesh, aquifer.layers, water_weight, self._specific_storage)
        )

    def _held_heads(self, stage: float, far_head: float | None = None) -> Floats:
        mesh = self._stepper.mesh
        held = np.full(len(mesh.z), np.nan)
        if far_head is not None:
            held[mesh.far_side] = self._aquifer.held_head(mesh.columns[-1], far_head, stage)
        held[mesh.surface[mesh.z[mesh.surface] < stage - 1e-9]] = stage
        return held

    def _first_state(self) -> State:
        stepper, mesh = self._stepper, self._stepper.mesh
        head = np.full(len(mesh.z), self._stage)
        if self._far_head is None:
            return stepper.state_at(head)
        far_head = self._aquifer.held_head(mesh.columns[-1], self._far_head, self._stage)
        solved = solve_free_surface(mesh, *steady_boundary(mesh, self._stage, far_head))
        state = stepper.state_at(solved[0] if solved else head)
        # Ever longer steps let the capillary fringe, which that solution lacks, settle too.
        held = self._held_heads(*self._levels)
        horizontal, vertical = conductivities(self._aquifer.layers)
        days = 0.01 / horizontal.max()
        for _ in range(MOST_FAILURES):
            self._feedback.check()
            after = stepper.step(state, days, held, state.head)
            if after is not None and days * vertical.min() > 1e9:
                return after
            state, days = (state, days / 5) if after is None else (after, days * 10)
        raise self._failure("found no steady flow to start from")

    def _march(self, days: float, start: Floats, end: Floats) -> None:
        """Take steps as long as their error allows."""
        allowed = STEP_ERROR * max(self._range[1] - self._range[0], 0.01)
        left, failures = days, 0
        while left > 0:
            self._feedback.check()
            step = left / math.ceil(left / min(self._days, left))
            levels = end + (start - end) * (left - step) / days
            before = self._state
            guess = before.head + step * self._rate * (before.head > self._stepper.mesh.z)
            after = self._stepper.step(before, step, self._held_heads(*levels), guess)
            if after is None:
                failures, self._days = failures + 1, step / 4
                if failures > MOST_FAILURES or self._days < SHORTEST_STEP_DAYS:
                    raise self._failure("did not converge")
                continue
            error = self._step_error(after, step) / allowed
            self._days = step * min(max(0.9 / math.sqrt(error + 1e-12), 0.2), 3.0)
            # Heads jump with a sudden stage, so an error can remain in however short a step.
            self._days = max(self._days, min(step, 1e-4 * days))
            if error < 3 or step <= 1e-4 * days:
                self._accept(after, step, levels)
                left -= step

    def _step_error(self, after: State, days: float) -> float:
        """Half the gap between a step and its forecast, as a root mean square in the wet bank."""
        mesh, before = self._stepper.mesh, self._state
        near = mesh.columns[mesh.column] <= self._aquifer.held_station(math.nan)
        wet = near & (after.head > mesh.z) & (before.head > mesh.z)
        gap = (after.head - before.head - days * self._rate)[wet]
        return 0.5 * math.sqrt((gap**2).sum() / max(len(gap), 1))

    def _accept(self, after: State, days: float, levels: Floats) -> None:
        self._gained += float((after.stored - self._state.stored).sum())
        self._entered += days * float(after.inflow.sum())
        self._exchanged += days * float(np.abs(after.inflow).sum())
        self._rate, self._state = (after.head - self._state.head) / days, after
        self._stage, self._far_head = float(levels[0]), None if len(levels) < 2 else levels[1]
        self.elapsed_s += days * SECONDS_PER_DAY

    def _failure(self, what: str) -> NotConverged:
        return NotConverged(
            f"Richards's equation {what}, {self.elapsed_s / 3600:g} h into the series, with the "
            f"stream at {self._stage:g} m. Give the soils a gentler retention curve (a higher "
            "air_entry_kpa or a lower pore_size_index), or use stage_response."
        )


def _checked_head(far_head: float) -> float:
    if not math.isfinite(far_head):
        raise InputError(f"The far head is {far_head}, but must be a level. Give one, or None.")
    return float(far_head)


def _out_of_reach(aquifer: Aquifer) -> float:
    """A station that the stream barely affects within a year: four diffusion lengths inland."""
    speed = (conductivities(aquifer.layers)[0] / specific_yields(aquifer.layers)).max()
    reach = 4 * math.sqrt(speed * (aquifer.crest[1] - aquifer.base) * 365)
    return float(max(aquifer.crest[0] + max(reach, 20 * aquifer.height), aquifer.ground[-1, 0]))
