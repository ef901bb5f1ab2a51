"""Slips that the user fixes: where a given circle or plane leaves and enters the ground."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from ..arrays import Floats, Records
from ..errors import InputError
from .records import SLIP

Curve = Callable[[Floats], Floats]
_ON_GROUND_M = 0.01


def given_circle(ground: Floats, circle: Floats, crack: float, base_level: float) -> Records:
    """The `SLIP` on the lower half of a circle (centre x, centre z, radius)."""
    x, z, radius = circle

    def arc(station: Floats) -> Floats:
        return z - np.sqrt(np.maximum(radius**2 - (station - x) ** 2, 0.0))

    slip = _between_crossings("circle", ground, arc, (x - radius, x + radius), crack, base_level)
    half = np.hypot(slip["end_x"] - slip["exit_x"], slip["end_z"] - slip["exit_z"]) / 2
    slip["bulge"] = np.tan(np.arcsin(min(half / radius, 1.0)) / 2)
    return slip


def given_plane(ground: Floats, plane: Floats, crack: float, base_level: float) -> Records:
    """The `SLIP` on the line through two points, from the lower one on."""
    (x0, z0), (x1, z1) = plane[np.argsort(plane[:, 0])]
    if x0 == x1:
        raise InputError("plane is vertical. Give two points with different x.")

    def line(station: Floats) -> Floats:
        return z0 + (station - x0) * (z1 - z0) / (x1 - x0)

    # In front of a toe the line would run on under the bed, so the ground is cut off there.
    behind = ground[ground[:, 0] > x0]
    levels = np.append(ground[ground[:, 0] == x0, 1], np.interp(x0, *ground.T))
    if z0 >= levels.min() - _ON_GROUND_M:
        ground = np.vstack(((x0 - 1e-9, z0 - 1e-3), (x0, levels.max()), behind))
    return _between_crossings("plane", ground, line, (-np.inf, np.inf), crack, base_level)


def _between_crossings(
    key: str, ground: Floats, curve: Curve, span: tuple[float, float], crack: float, base: float
) -> Records:
    """The most driven body of soil above a curve, cut off where it is last as deep as the crack."""
    low, high = max(span[0], ground[0, 0]), min(span[1], ground[-1, 0])
    if low >= high:
        raise InputError(f"{key} does not cut into the ground. Check its coordinates.")
    x = np.union1d(np.linspace(low, high, 4001), ground[:, 0].clip(low, high))

    def depth(station: Floats, less: float = 0.0) -> Floats:
        return np.interp(station, *ground.T) - curve(station) - less

    # Published circles are rounded, so one drawn through the toe may pass just under it.
    hair = 1e-4 * np.ptp(ground[:, 1])
    run, rise = np.diff(ground, axis=0).T
    hollows = ground[1:-1][run[:-1] * rise[1:] > rise[:-1] * run[1:]]
    grazed = hollows[hollows[:, 1] - curve(hollows[:, 0]) < 40 * hair, 0]
    buried = (depth(x) > hair) & ~np.isin(x, grazed)
    pull = depth(x) * np.gradient(x) * np.sin(np.arctan2(np.gradient(curve(x)), np.gradient(x)))
    runs = np.flatnonzero(np.diff(np.concatenate(([0], buried, [0])))).reshape(-1, 2)
    if not len(runs):
        raise InputError(f"{key} does not cut into the ground. Check its coordinates.")
    first, stop = max(runs, key=lambda run: pull[run[0] : run[1]].sum())
    deep = first + np.flatnonzero(depth(x[first:stop]) > crack)
    if not len(deep):
        raise InputError(f"tension_crack is deeper than the {key}. Make it shallower.")
    if first == 0 or deep[-1] == len(x) - 1:
        raise InputError(
            f"{key} does not come out of the ground at both ends. Extend ground, or move the "
            f"{key}{'; its centre must be above both ends' if key == 'circle' else ''}."
        )

    def crossing(inside: int, outside: int, level: float) -> float:
        for near in (outside, 2 * outside - inside):
            if 0 <= near < len(x) and depth(x[near], level) <= 0:
                return float(brentq(depth, x[inside], x[near], args=(level,), xtol=1e-11))
        return float(x[outside])

    ends = np.array([crossing(first, first - 1, 0.0), crossing(deep[-1], deep[-1] + 1, crack)])
    if curve(x[first:stop]).min() < base - hair:
        raise InputError(f"{key} passes below base_level_m. Move one of them.")
    slip = np.zeros((), dtype=SLIP)
    (slip["exit_x"], slip["end_x"]), (slip["exit_z"], slip["end_z"]) = ends, curve(ends)
    return slip
