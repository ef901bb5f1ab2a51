"""Carry a release downstream."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.signal import fftconvolve
from scipy.special import log_ndtr, ndtr

from ..arrays import Floats
from ..errors import InputError
from .releases import DAY_H, HOUR_S, MOST_STEPS, Hydrograph, Pattern, whole_steps

COLORADO_KM = 386.0
"""From Glen Canyon Dam to Diamond Creek."""
FITTED_DOWN_RAMP = 100.0
"""Travis's data end at this ramp, in m³/s an hour."""
_SUBSTEPS = 12


def colorado_pattern(release: Pattern, km: float) -> Pattern:
    """The pattern at a distance below Glen Canyon Dam: Travis 2010, eqs 143 to 147.

    These are regressions, and do not conserve water.
    """
    if km > COLORADO_KM:
        raise InputError(
            f"The reach runs past km {COLORADO_KM:g}, where the Colorado fits end. Shorten "
            "REACH_KM, or use ROUTING=diffusion."
        )
    base, flow_range, up, down, peak = release
    share = km / COLORADO_KM
    local = Pattern(
        base * (1 + (0.0003 * down**2 - 0.02 * down + 0.2) * share),
        flow_range * max(0.0, 1 - 0.00085 * up * down**0.4 * share),
        up,
        down * max(0.1, 1 - 0.136 * math.log1p(km * down / base)),
        peak * (share**2 - 1.5 * share + 1),
    )
    if local.busy_hours > DAY_H + 1e-9:
        raise InputError(
            f"By the Colorado fits the wave lasts {local.busy_hours:.1f} hours at km {km:.0f}, but "
            "they hold only while it fits in a day. Use ROUTING=diffusion."
        )
    return local


class Wave(NamedTuple):
    """The linear diffusion wave, ∂Q/∂t + c ∂Q/∂x = D ∂²Q/∂x², in metres and seconds."""

    celerity: float
    diffusivity: float

    @classmethod
    def colorado(cls) -> Wave:
        """From Travis's gauge correlations over the 362 km below Lees Ferry.

        His lags, 18.75 and 25 hours, give c. His regression slopes, 0.77 and 0.92, are taken for
        the fading of a daily wave, exp(-D ω² x / c³), which gives D.
        """
        length, daily = 362e3, 2 * math.pi / (DAY_H * HOUR_S)
        celerity = length / ((18.75 + 25) * HOUR_S)
        return cls(celerity, -math.log(0.77 * 0.92) * celerity**3 / (daily**2 * length))

    def route(self, release: Hydrograph, km: float, step_h: float) -> Hydrograph:
        """Convolve a release with the wave's travel times (Hayami's solution).

        The weights are positive and sum to one, so water is conserved and nothing overshoots.
        A release that does not repeat is steady before and after, and is followed until it is past.
        """
        if km <= 0:
            return release.refined(step_h)
        hours, flows, repeats = release
        delay, late = 1e3 * km / self.celerity / HOUR_S, self._latest_s(1e3 * km) / HOUR_S
        if hours[-1] - hours[0] + late > MOST_STEPS * step_h:
            raise InputError(
                f"The release and its passage to km {km:g} last over {MOST_STEPS} steps. Check the "
                "channel, shorten the record or raise STEP_HOURS."
            )
        if not repeats:
            hours = np.concatenate(([hours[0] - delay], hours, [hours[-1] + late - delay]))
            flows = np.pad(flows, 1, "edge")
        span = float(hours[-1] - hours[0])
        fine = np.linspace(0, span, _SUBSTEPS * whole_steps(span, step_h) + 1)
        edges = (np.arange(whole_steps(late, fine[1])) + 0.5) * fine[1] * HOUR_S
        weights = np.diff(self._arrived(1e3 * km, edges), prepend=0.0, append=1.0)
        # Times count from the wave's mean arrival, so that the steps fall on its corners.
        ahead = whole_steps(delay, fine[1])
        times = fine[1] * np.arange(1 - len(weights), len(fine) + ahead)
        sent = np.interp(times % span if repeats else times, hours - hours[0], flows)
        passing = fftconvolve(sent, weights, "valid").clip(flows.min(), flows.max())
        steps = Hydrograph(hours, flows).refined(step_h).hours + delay
        routed = np.interp(steps - hours[0], times[len(weights) - 1 :], passing)
        return Hydrograph(steps, routed, repeats)

    def _latest_s(self, metres: float) -> float:
        """When the wave's centre is so far past that under 1e-4 of it is still to come."""
        spread = 3.9 * math.sqrt(2 * self.diffusivity)
        root = (spread + math.sqrt(spread**2 + 4 * self.celerity * metres)) / (2 * self.celerity)
        return root**2

    def _arrived(self, metres: float, seconds: Floats) -> Floats:
        """The share of a step in flow that has arrived."""
        spread, moved = np.sqrt(2 * self.diffusivity * seconds), self.celerity * seconds
        echo = self.celerity * metres / self.diffusivity + log_ndtr(-(moved + metres) / spread)
        return ndtr((moved - metres) / spread) + np.exp(echo)
