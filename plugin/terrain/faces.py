"""Kernels that find the toe and crest on one side of a channel.

The ground, `x` and `z`, runs from the channel into the bank and has no gaps. It is read as
faces, which rise, and treads between them. The bank is the first face with all those that
only a bench parts from it.
"""

from __future__ import annotations

from typing import NamedTuple

from ..arrays import Floats
from ..compiled import kernel

EASING = 0.3  # a face ends where its slope falls to this share of its steepest
STEEP = 0.33  # 18°: ground this steep is never a tread for being gentler than the bank
STEEPEST_TREAD = 0.6  # 31°
STEEPEST_FOOT = 0.21  # 12°: gentler ground under a steep face is bed or bar
SCARP_M = 0.5  # a steep step this high draws the toe up a gentle rise
LOW_STEP_M = 1.5  # a lower face, under one twice as high, may be a bench's or a bar's edge
LOWER_BANK = 0.6  # under this share of the opposite bank's height, a face may be a bench's
WIDEST_BENCH_M = 8.0
VALLEY_SIDE_M = 10.0
LOOK_BEHIND_M = 15.0


class Rules(NamedTuple):
    """What counts as a bank. Slopes are tangents."""

    least_height: float
    least_slope: float
    cell: float  # 0 for a survey


class Bank(NamedTuple):
    """Indices into one side's ground. Without a bank, `toe` equals `crest`."""

    toe: int
    crest: int
    last: int  # the last point that slips may need
    wanted_m: float  # how far the ground must reach for the pick to be final
    face_behind: bool


@kernel
def slope(x: Floats, z: Floats, low: int, high: int) -> float:
    """The tangent of a chord; very large for a wall or an overhang."""
    return (z[high] - z[low]) / max(x[high] - x[low], 1e-6)


@kernel
def next_face(x: Floats, z: Floats, first: int, rules: Rules) -> tuple[int, int]:
    """The foot and top of the next face of at least the least height, or two equal indices."""
    flat = 0.8 * rules.least_slope
    foot = top = chord = first
    steepest = 0.0
    for i in range(first + 1, len(x)):
        height = z[top] - z[foot]
        tread = min(max(EASING * steepest, flat), STEEPEST_TREAD)
        if z[i] - z[top] > tread * (x[i] - x[top]):
            top = i
            span = max(rules.least_height, (z[top] - z[foot]) / 3)
            while z[top] - z[chord + 1] >= span:
                chord += 1
            if z[top] - z[chord] >= span:
                steepest = max(steepest, slope(x, z, chord, top))
        elif height < rules.least_height:
            if z[i] - z[foot] <= flat * (x[i] - x[foot]):
                foot = top = chord = i
        elif x[i] - x[top] > max(0.25 * height, 0.5):
            break
    if z[top] - z[foot] < rules.least_height:
        return foot, foot
    steepest = max(steepest, steepest_chord(x, z, foot, top, SCARP_M))
    return foot_of(x, z, foot, top, min(max(EASING * steepest, flat), STEEPEST_FOOT)), top


@kernel
def steepest_chord(x: Floats, z: Floats, foot: int, top: int, rise: float) -> float:
    """The steepest slope over which a face gains `rise` metres."""
    steepest, low = 0.0, foot
    for high in range(foot + 1, top + 1):
        while z[high] - z[low + 1] >= rise:
            low += 1
        if z[high] - z[low] >= rise:
            steepest = max(steepest, slope(x, z, low, high))
    return steepest


@kernel
def foot_of(x: Floats, z: Floats, first: int, top: int, tangent: float) -> int:
    """Where a line of the given slope touches the ground from below."""
    foot = first
    for i in range(first + 1, top):
        if z[i] - z[foot] <= tangent * (x[i] - x[foot]):
            foot = i
    return foot


@kernel
def is_low_step(height: float, beside: float) -> bool:
    """Whether a face is too low to be the bank, beside one of the given height."""
    return height < min(LOW_STEP_M, beside / 2)


@kernel
def is_bar(x: Floats, z: Floats, toe: int, crest: int, foot: int, top: int) -> bool:
    """Whether a face is only the gentle side of a bar, before the one from `foot` to `top`."""
    gentle = slope(x, z, toe, crest) < min(STEEPEST_FOOT, slope(x, z, foot, top) / 1.5)
    return gentle and z[top] - z[foot] >= (z[crest] - z[toe]) / 2


@kernel
def continues(
    x: Floats, z: Floats, toe: int, crest: int, foot: int, top: int, opposite_m: float
) -> bool:
    """Whether the face from `foot` to `top` is more of the bank from `toe` to `crest`."""
    below, above, tread = z[crest] - z[toe], z[top] - z[crest], x[foot] - x[crest]
    lower, upper = slope(x, z, toe, crest), slope(x, z, foot, top)
    if above <= 0 or upper < min(0.5 * lower, STEEP):
        return False
    if above > max(3 * below, VALLEY_SIDE_M) and (tread > 2 * below or upper < lower):
        return below < 1 and tread <= WIDEST_BENCH_M
    widest = 2 * min(below, above)
    if is_low_step(below, above) or below < LOWER_BANK * opposite_m:
        widest = max(widest, min(2 * above, WIDEST_BENCH_M))
    if is_bar(x, z, toe, crest, foot, top):
        widest = max(widest, x[crest] - x[toe])
    return tread <= widest


@kernel
def next_steep_face(x: Floats, z: Floats, first: int, rules: Rules) -> tuple[int, int]:
    """The next face that has the least slope, which may be a scarp within a long, easy rise."""
    strict = Rules(rules.least_height, 2 * rules.least_slope, rules.cell)
    while True:
        foot, top = next_face(x, z, first, rules)
        if foot == top or slope(x, z, foot, top) >= rules.least_slope:
            return foot, top
        first = top
        foot, top = next_face(x[: top + 1], z[: top + 1], foot, strict)
        if foot < top:
            return foot, top


@kernel
def next_bank(x: Floats, z: Floats, first: int, rules: Rules, opposite_m: float) -> tuple[int, int]:
    """The toe and crest of the next flight of faces."""
    toe, crest = next_steep_face(x, z, first, rules)
    top = crest
    while toe < crest:
        foot, top = next_steep_face(x, z, top, rules)
        reach = max(WIDEST_BENCH_M, 2 * (z[crest] - z[toe]), x[crest] - x[toe])
        if foot == top or x[foot] - x[crest] > reach:
            break
        if continues(x, z, toe, crest, foot, top, opposite_m):
            if is_bar(x, z, toe, crest, foot, top):
                toe = foot
            crest = top
    return toe, crest


@kernel
def find_bank(x: Floats, z: Floats, rules: Rules, opposite_m: float) -> Bank:
    """The bank. `opposite_m` is the height of the one across the channel, or 0."""
    toe, crest = next_bank(x, z, 0, rules, opposite_m)
    wanted = 0.0
    top = crest
    while toe < crest and is_low_step(z[crest] - z[toe], opposite_m):
        # A low, gentle rise that faces a high bank is a bar, if a bank stands behind it.
        height = z[crest] - z[toe]
        if slope(x, z, toe, crest) >= STEEP and height >= 0.5:
            break
        wanted = x[crest] + 12 * opposite_m
        foot, top = next_bank(x, z, top, rules, opposite_m)
        above = z[top] - z[foot]
        if foot == top or x[foot] - x[crest] > 10 * opposite_m or above > 2 * opposite_m:
            break
        outdoes = above > height or is_bar(x, z, toe, crest, foot, top)
        if outdoes and x[foot] - x[crest] <= 30 * above:
            toe, crest = foot, top
    if toe == crest:
        return Bank(toe, toe, len(x) - 1, 1e30, False)
    return room_behind(x, z, toe, crest, rules, wanted)


@kernel
def room_behind(x: Floats, z: Floats, toe: int, crest: int, rules: Rules, wanted: float) -> Bank:
    """Give a bank the ground that its slips need, and any steep face close behind it."""
    height = z[crest] - z[toe]
    horizon = x[crest] + max(3 * height, 2.5 * (x[crest] - x[toe]), LOOK_BEHIND_M)
    end = max(x[crest], x[toe]) + max(2 * height, 3.0, rules.cell)
    face_behind = False
    top = crest
    while x[top] < horizon:
        foot, top = next_face(x, z, top, rules)
        if foot == top or x[foot] > horizon:
            top = crest
            break
        rise = z[top] - z[foot]
        if slope(x, z, foot, top) >= STEEP and rise >= min(height / 2, 1.0) and z[top] > z[crest]:
            face_behind = True
            end = max(end, min(x[top] + max(rise, 3.0), horizon + 2 * LOOK_BEHIND_M))
    last = crest
    while last < len(x) - 1 and x[last] < end:
        last += 1
    return Bank(toe, crest, last, max(wanted, horizon, end, x[top] + 1), face_behind)
