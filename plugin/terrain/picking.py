"""Kernels that find the channel in a whole cross-section, and judge the bank on each side."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, Records
from ..compiled import entry_kernel, kernel
from .faces import LOWER_BANK, Rules, find_bank, slope

Record = Any  # one item of a structured array

# What is known of a section beforehand. Stations grow from left to right.
GUIDE = np.dtype(
    [
        ("line_m", "f8"),  # the stream line's station
        ("search_m", "f8"),
        ("left_m", "f8"),  # clearances from the line
        ("right_m", "f8"),
        ("least_height", "f8"),
        ("least_slope", "f8"),
        ("cell_m", "f8"),  # 0 for a survey, whose ends may be its crests
    ]
)
# What is found on each side, as indices into the sections' points.
PICK = np.dtype(
    [
        ("bed", "i8"),  # -1 where there is no ground at all
        ("first", "i8"),
        ("toe", "i8"),
        ("crest", "i8"),
        ("last", "i8"),
        ("verdict", "i8"),
        ("face_behind", "?"),
        ("wants_more", "?"),  # a wider section might change the pick
    ],
    align=True,
)
FOUND, FLAT, NO_CHANNEL, OTHER_CHANNEL, CROSSING, TOO_HIGH, CUT_OFF, NO_GROUND = range(8)

LEVEL_BED_M = 0.1  # ground this near the lowest point is still bed
THINNING_M = 0.02
SHALLOWEST_SLOT_M = 1.5
HIGHEST_BANK_M = 50.0
FAR_SEARCHES = 5  # a face over this many search distances from the line may be no bank


@kernel
def spread(
    x: Floats, z: Floats, start: int, way: int, bound: float, climb: float
) -> tuple[int, bool]:
    """The lowest point met on the way to station `bound`, and whether a climb ended the walk."""
    lowest = i = start
    while 0 <= i + way < len(x) and way * x[i + way] <= way * bound:
        i += way
        if z[i] < z[lowest]:
            lowest = i
        elif z[i] > z[lowest] + climb:
            return lowest, True
    return lowest, False


@kernel
def lowest_around(
    x: Floats, z: Floats, start: int, left: float, right: float, climb: float
) -> tuple[int, bool]:
    """The bottom of the hollow around a point, and whether it is walled on both sides."""
    a, left_wall = spread(x, z, start, -1, left, climb)
    b, right_wall = spread(x, z, start, 1, right, climb)
    nearer = abs(x[a] - x[start]) <= abs(x[b] - x[start])
    return (a if z[a] < z[b] or (z[a] == z[b] and nearer) else b), left_wall and right_wall


@kernel
def find_bed(x: Floats, z: Floats, guide: Record) -> int:
    """The lowest point of the channel that the line stands for, or -1."""
    line, search, climb = guide["line_m"], guide["search_m"], guide["least_height"]
    start, nearest = -1, math.inf
    for i in range(len(x)):
        if abs(x[i] - line) < nearest and not math.isnan(z[i]):
            start, nearest = i, abs(x[i] - line)
    if start < 0 or (nearest > search and guide["cell_m"] > 0):
        return -1
    left, right = line - guide["left_m"] / 2, line + guide["right_m"] / 2
    near_left, near_right = max(left, line - search), min(right, line + search)
    bed, walled = lowest_around(x, z, start, near_left, near_right, climb)
    if not walled:  # the line is beside the channel, or in a wide one
        bed, _ = lowest_around(x, z, start, near_left, near_right, math.inf)
    return lowest_around(x, z, bed, left, right, climb)[0]


@kernel
def unfold(
    x: Floats, z: Floats, first: int, way: int, bound: float, side_x: Floats, side_z: Floats
) -> int:
    """Copy the ground as far as a gap or `bound`, facing it to the right. Returns its count."""
    count, i = 0, first
    while 0 <= i < len(x) and not math.isnan(z[i]) and (count == 0 or way * x[i] <= way * bound):
        side_x[count], side_z[count] = way * (x[i] - x[first]), z[i]
        count, i = count + 1, i + way
    return count


@kernel
def past_gaps_in_bed(z: Floats, bed: int, way: int, climb: float) -> int:
    """Where one side's ground starts: after the last gap that has bed on both its edges."""
    first = i = bed
    while 0 <= i + way < len(z) and not z[i + way] > z[bed] + climb:
        i += way
        if math.isnan(z[i - way]) and not math.isnan(z[i]):
            first = i
    return first


@kernel
def lead_in(x: Floats, z: Floats, first: int, way: int, bound: float, bed: float) -> int:
    """Step back over level bed as far as station `bound`, to give deep circles room."""
    while way * x[first] > way * bound and 0 <= first - way < len(z):
        if not z[first - way] <= bed + LEVEL_BED_M:
            break
        first -= way
    return first


@kernel
def shows_top(x: Floats, z: Floats, toe: int, crest: int, cell: float) -> bool:
    """Whether enough ground lies behind a crest to show that the bank ends there."""
    last = len(x) - 1
    behind = x[last] - x[crest]
    eased = slope(x, z, crest, last) <= slope(x, z, toe, crest) / 2
    return behind >= 0.99 * cell and (eased or behind >= x[crest] - x[toe])


@kernel
def pick_side(
    x: Floats, z: Floats, guide: Record, way: int, opposite_m: float, work: Floats, pick: Record
) -> None:
    """Find one bank, outwards from `pick["bed"]`."""
    bed, line, cell = pick["bed"], guide["line_m"], guide["cell_m"]
    clearance = guide["left_m"] if way < 0 else guide["right_m"]
    first = past_gaps_in_bed(z, bed, way, guide["least_height"])
    count = unfold(x, z, first, way, line + way * clearance, work[0], work[1])
    side_x, side_z = work[0, :count], work[1, :count]
    rules = Rules(guide["least_height"], guide["least_slope"], cell)
    bank = find_bank(side_x, side_z, rules, opposite_m)
    toe, crest, beyond = first + way * bank.toe, first + way * bank.crest, first + way * count
    at_end = not 0 <= beyond < len(x)
    at_gap = not at_end and math.isnan(z[beyond])
    if toe == crest:
        verdict = CUT_OFF if at_gap else FLAT if at_end else OTHER_CHANNEL
    elif way * (x[toe] - line) > clearance / 1.5:
        verdict = OTHER_CHANNEL
    elif cell > 0 and not shows_top(side_x, side_z, bank.toe, bank.crest, cell):
        verdict = CUT_OFF if at_end or at_gap else OTHER_CHANNEL
    elif 0 <= toe - way < len(z) and math.isnan(z[toe - way]):
        verdict = CUT_OFF  # the face may go on down, in the gap
    elif cell > 0 and z[crest] - z[toe] > HIGHEST_BANK_M:
        verdict = TOO_HIGH
    else:
        verdict = FOUND
    first = lead_in(x, z, first, way, x[toe] - way * 2 * (z[crest] - z[toe]), z[bed])
    pick["first"], pick["toe"], pick["crest"] = first, toe, crest
    pick["last"] = crest + way * (bank.last - bank.crest)
    pick["verdict"], pick["face_behind"] = verdict, bank.face_behind
    pick["wants_more"] = at_end and side_x[count - 1] < bank.wanted_m


@kernel
def height_of(z: Floats, pick: Record) -> float:
    """The height of a side's bank, even if it is cut off; 0 without one."""
    return z[pick["crest"]] - z[pick["toe"]] if pick["verdict"] != OTHER_CHANNEL else 0.0


@kernel
def is_channel(
    x: Floats, z: Floats, guide: Record, way: int, pick: Record, opposite: Record
) -> bool:
    """Whether a face belongs to a channel at the line, and not to far or one-sided relief."""
    line, search = guide["line_m"], guide["search_m"]
    far = abs(x[pick["toe"]] - line) / search
    if far > FAR_SEARCHES and z[pick["toe"]] - z[pick["bed"]] > height_of(z, pick) / 2:
        return False  # it stands on the floodplain
    if guide["cell_m"] == 0:
        return True  # nobody surveys a section that has no channel
    if way * (line - x[pick["crest"]]) > search:
        return False
    if opposite["verdict"] == FOUND:
        return way * (x[opposite["crest"]] - line) <= search
    return far <= (2 if opposite["verdict"] == FLAT else FAR_SEARCHES)


@kernel
def is_slot(x: Floats, z: Floats, cell: float, left: Record, right: Record) -> bool:
    """Whether the channel is a deep cut only a cell or two wide.

    No survey can show such a thing: it was burnt through a road to make the DEM drain.
    """
    bed = left["bed"]
    depth = min(z[left["crest"]], z[right["crest"]]) - z[bed]
    if not depth >= SHALLOWEST_SLOT_M:
        return False
    level = z[bed] + min(depth / 2, SHALLOWEST_SLOT_M)
    width = station_of(x, z, bed, 1, level) - station_of(x, z, bed, -1, level)
    return width <= min(2.5 * cell, 1.75 * (level - z[bed]))


@kernel
def station_of(x: Floats, z: Floats, i: int, way: int, level: float) -> float:
    """Where the ground first rises to a level, which it must do; NaN if a gap comes first."""
    while z[i + way] < level:
        i += way
    return x[i] + (x[i + way] - x[i]) * (level - z[i]) / (z[i + way] - z[i])


@entry_kernel
def pick_sections(
    start: Ints, x: Floats, z: Floats, guides: Records, work: Floats, picks: Records
) -> None:
    """Fill two picks, left and right, for each section. Indices count from its first point."""
    for row in range(len(guides)):
        xs, zs, guide = x[start[row] : start[row + 1]], z[start[row] : start[row + 1]], guides[row]
        left, right = picks[2 * row], picks[2 * row + 1]
        bed = find_bed(xs, zs, guide)
        left["bed"] = right["bed"] = bed
        if bed < 0:
            left["verdict"] = right["verdict"] = NO_GROUND
            continue
        pick_side(xs, zs, guide, -1, 0.0, work, left)
        pick_side(xs, zs, guide, 1, 0.0, work, right)
        left_m, right_m = height_of(zs, left), height_of(zs, right)
        if left_m < LOWER_BANK * right_m:
            pick_side(xs, zs, guide, -1, right_m, work, left)
        elif right_m < LOWER_BANK * left_m:
            pick_side(xs, zs, guide, 1, left_m, work, right)
        left_belongs = is_channel(xs, zs, guide, -1, left, right)
        right_belongs = is_channel(xs, zs, guide, 1, right, left)
        if left["verdict"] == FOUND and not left_belongs:
            left["verdict"] = NO_CHANNEL
        if right["verdict"] == FOUND and not right_belongs:
            right["verdict"] = NO_CHANNEL
        if is_slot(xs, zs, guide["cell_m"], left, right):
            left["verdict"] = right["verdict"] = CROSSING


@entry_kernel
def thin(start: Ints, x: Floats, z: Floats, keep: Bools) -> None:
    """Mark enough points, beside those marked, to stay within `THINNING_M` of the ground."""
    for row in range(len(start) - 1):
        anchor, low, high = start[row], -math.inf, math.inf
        for i in range(start[row] + 1, start[row + 1]):
            if keep[i - 1] or not low <= (z[i] - z[anchor]) / (x[i] - x[anchor]) <= high:
                anchor, low, high = i - 1, -math.inf, math.inf
                keep[anchor] = True
            low = max(low, (z[i] - THINNING_M - z[anchor]) / (x[i] - x[anchor]))
            high = min(high, (z[i] + THINNING_M - z[anchor]) / (x[i] - x[anchor]))
        if start[row] < start[row + 1]:
            keep[start[row]] = keep[start[row + 1] - 1] = True


@entry_kernel
def pick_bank(x: Floats, z: Floats, guides: Records) -> tuple[int, int]:
    """The toe and crest of one side's profile under the first guide; equal without a bank."""
    rules = Rules(guides[0]["least_height"], guides[0]["least_slope"], guides[0]["cell_m"])
    bank = find_bank(x, z, rules, 0.0)
    return bank.toe, bank.crest
