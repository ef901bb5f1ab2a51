"""Linear diffusion into a half space from a moving level, as a sum of exponential modes.

A unit step in the level leaves the head short of it by erf(√(T / 4t)), where T = u² / D is the
lag of a point at a distance u. That is (1/π) Im ∫ (exp(i √(λT)) - 1) exp(-λt) dλ / λ. Along the
ray arg λ = π/4 the integrand no longer oscillates, and the trapezium rule in ln |λ| is good to
about 1e-4 with a few dozen rates λ. One number for each rate then holds a level's whole past.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats

Modes = NDArray[np.complex128]

_SPACING = 0.5
_RATES = np.exp(np.arange(-28.0, 7.1, _SPACING) + 0.25j * np.pi)
"""Per second: from a thousandth of a second to thousands of years."""
_SHORTEST_STEP_S = 0.01
"""The fastest mode must settle within a step, so a quicker step lasts this long."""
MODES = len(_RATES)


def mode_weights(lag_s: Floats) -> Modes:
    """What each mode adds to the shortfall, on a new last axis, at points of the given lags."""
    phase = 1j * np.sqrt(lag_s[..., None] * _RATES)
    weights = np.expm1(phase)
    # The rates slower than the slowest never decay either, so it stands for them all.
    for slower in np.exp(-0.5 * _SPACING * np.arange(1, 50)):
        weights[..., 0] += np.expm1(phase[..., 0] * slower)
    # Those faster than the fastest follow the level's speed, in inverse proportion to their rates.
    for faster in np.exp(_SPACING * np.arange(1, 20)):
        weights[..., -1] += np.expm1(phase[..., -1] * np.sqrt(faster)) / faster
    return weights * (_SPACING / np.pi)


def ramp(seconds: float) -> tuple[Modes, Modes]:
    """Over a step in which the level moves steadily: modes = kept × modes + gained × rise."""
    seconds = max(seconds, _SHORTEST_STEP_S)
    return np.exp(-_RATES * seconds), -np.expm1(-_RATES * seconds) / (_RATES * seconds)


def shortfall(weights: Modes, modes: Modes) -> Floats:
    """The level less the head, at (banks, points), for modes of shape (banks, modes)."""
    return np.einsum("bpm,bm->bp", weights, modes).imag


def repeating(after_one: Modes, period_s: float, leaked: Floats) -> Modes:
    """The modes that a cycle leaves unchanged, given those that it leaves from rest.

    `leaked` is the exponent of any further decay in one cycle, for each bank.
    """
    return after_one / -np.expm1(-_RATES * period_s - leaked[:, None])
