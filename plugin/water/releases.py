"""What a dam lets go: any hydrograph, or the daily pattern of Travis 2010, chapter 7."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError

DAY_H = 24.0
HOUR_S = 3600.0
MOST_STEPS = 100_000


class Hydrograph(NamedTuple):
    """Flows in m³/s, joined by straight lines. One that `repeats` ends as it starts."""

    hours: Floats
    flows: Floats
    repeats: bool = False

    @property
    def mean(self) -> float:
        """The volume over the duration."""
        middles = (self.flows[1:] + self.flows[:-1]) / 2
        return float(np.average(middles, weights=np.diff(self.hours)))

    @property
    def down_ramp(self) -> float:
        """The fastest fall, in m³/s an hour."""
        return max(0.0, float((-np.diff(self.flows) / np.diff(self.hours)).max()))

    def refined(self, step_h: float) -> Hydrograph:
        """The same line with every corner kept, and no step longer than `step_h`."""
        counts = np.ceil(np.diff(self.hours) / step_h - 1e-6).clip(1)
        if counts.sum() > MOST_STEPS:
            raise InputError(
                f"The release needs {counts.sum():.0f} steps, but at most {MOST_STEPS} are "
                "followed. Shorten the record, or raise STEP_HOURS."
            )
        corners = np.append(0, counts.cumsum())
        hours = np.interp(np.arange(corners[-1] + 1), corners, self.hours)
        return Hydrograph(hours, np.interp(hours, self.hours, self.flows), self.repeats)


class Pattern(NamedTuple):
    """A day that rises from a base flow, holds its peak and falls. Ramps are m³/s an hour."""

    base_flow: float
    flow_range: float
    up_ramp: float
    down_ramp: float
    peak_hours: float

    @property
    def busy_hours(self) -> float:
        """The time above the base flow (his eq 139)."""
        return self.peak_hours + self.flow_range * (1 / self.up_ramp + 1 / self.down_ramp)

    def hydrograph(self) -> Hydrograph:
        """One day, from the start of the rise.

        >>> Pattern(100, 200, 100, 50, 6).hydrograph().hours.tolist()
        [0.0, 2.0, 8.0, 12.0, 24.0]
        """
        if self.busy_hours > DAY_H + 1e-9:
            raise InputError(
                f"A FLOW_RANGE of {self.flow_range:g} m³/s at an UP_RAMP of {self.up_ramp:g} and a "
                f"DOWN_RAMP of {self.down_ramp:g}, with PEAK_HOURS of {self.peak_hours:g}, takes "
                f"{self.busy_hours:.1f} hours, but must fit in 24. Cut the peak, or ramp faster."
            )
        rise = self.flow_range / self.up_ramp
        corners = np.array([0, rise, rise + self.peak_hours, self.busy_hours, DAY_H])
        hours, first = np.unique(corners.round(9), return_index=True)
        flows = self.base_flow + self.flow_range * np.array([0.0, 1, 1, 0, 0])
        return Hydrograph(hours, flows[first], True)


def hourly_cycle(flows: Floats) -> Hydrograph:
    """A repeating schedule of hourly flows, which ramps steadily from each to the next."""
    return Hydrograph(np.arange(len(flows) + 1.0), np.append(flows, flows[0]), True)


def whole_steps(span_h: float, step_h: float) -> int:
    """How many steps of at most `step_h` fill a span."""
    return max(1, math.ceil(span_h / step_h - 1e-6))
