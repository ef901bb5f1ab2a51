"""Pack cases for the kernel and solve them on threads."""

from __future__ import annotations

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..arrays import Lines, Records
from ..compiled import COMPILED, announce
from ..feedback import Feedback
from .batch import Batch, Scratch, solve_batch
from .cases import Cases
from .cells import FIRST_TOP
from .methods import METHODS
from .records import BANK, CELL, FAR, LINE, POINT, SLICE, SLIP, STRIP
from .search import MOST_PIECES, SEED_ROWS
from .simplex import SIMPLEX_ROWS
from .undercut import split_overhangs


def thread_count(threads: int) -> int:
    """The threads to use: as asked, or for 0 as many as there are cores."""
    if threads > 0:
        return threads
    cores = getattr(os, "sched_getaffinity", None)
    return len(cores(0)) if cores else os.cpu_count() or 1


def announce_solver(feedback: Feedback) -> None:
    """Say so if the solver must be compiled first, or cannot be."""
    announce(solve_batch, "the slip search", feedback)


def solve(
    cases: Cases,
    methods: Sequence[str],
    threads: int = 1,
    feedback: Feedback | None = None,
    given: Records | None = None,
) -> Records:
    """Each method's critical slip on each bank, as `SLIP` records of shape (banks, methods).

    With `given` slips of that shape, balance those in place of a search.
    """
    slips = np.zeros((cases.size, len(methods)), dtype=SLIP) if given is None else given.copy()
    if not cases.size:
        return slips
    batch, codes = _pack(cases), _codes(methods)
    # A part lasts well under a second, so that cancelling is prompt.
    quick = all(METHODS[name].shape == "plane" for name in methods)
    longest = (4096 if quick else 64) if COMPILED else 1
    workers = thread_count(threads) if COMPILED else 1
    step = min(longest, -(-cases.size // workers))
    parts = iter(range(0, cases.size, step))
    listener = feedback or Feedback()

    def work() -> None:
        scratch = _scratch(batch)
        for first in parts:
            listener.check()
            rows = np.arange(first, min(first + step, cases.size), dtype=np.int64)
            with np.errstate(all="ignore"):
                solve_batch(batch, rows, codes, given is not None, scratch, slips)

    if workers == 1 or step >= cases.size:
        work()
    else:
        with ThreadPoolExecutor(workers) as pool:
            for task in [pool.submit(work) for _ in range(workers)]:
                task.result()
    return slips


def slices_of(case: Cases, method: str, slip: Records) -> Records:
    """The `SLICE` records of a solved slip on a batch of one case."""
    batch, slips = _pack(case), np.array([[slip]], dtype=SLIP)
    scratch = _scratch(batch)
    with np.errstate(all="ignore"):
        solve_batch(batch, np.zeros(1, dtype=np.int64), _codes([method]), True, scratch, slips)
    return scratch.slices[: slips["slices"][0, 0]].copy()


def _codes(methods: Sequence[str]) -> Records:
    return np.array([list(METHODS).index(name) for name in methods], dtype=np.int64)


def _plain(lines: Lines) -> Lines:
    """Writable, contiguous arrays: numba would compile afresh for any other kind."""
    kinds = (np.int64, np.float64, np.float64)
    return Lines(*(np.require(part, kind, ["C", "W"]) for part, kind in zip(lines, kinds)))


def _pack(cases: Cases) -> Batch:
    standing, overhang = split_overhangs(cases.banks)
    water, loads = cases.water, cases.loads
    banks = np.zeros(cases.size, dtype=BANK)
    banks["toe"], banks["crest"] = standing.toe, standing.crest
    banks["last_exit"] = standing.ground.counts - 1 if loads.exits_anywhere else standing.crest
    banks["base_level"] = np.nan_to_num(loads.base_level, nan=-FAR)
    banks["stream_level"] = np.nan_to_num(water.stream_level, nan=-FAR)
    banks["suction_floor"] = np.nan_to_num(water.suction_floor, nan=-FAR)
    banks["suction_factor"] = water.suction & (water.table.counts > 0)
    banks["water_weight"], banks["ru"], banks["seeps"] = water.unit_weight, water.ru, water.seeps
    banks["crack_water"] = loads.crack_water
    for name in ("crack_depth", "surcharge", "root_cohesion", "infiltration", "slab_depth"):
        banks[name] = np.nan_to_num(getattr(loads, name))
    banks["root_depth"] = np.where(banks["root_cohesion"] > 0, np.nan_to_num(loads.root_depth), 0)
    grids = np.empty((cases.size, 0, 0)) if water.grids is None else water.grids
    return Batch(
        banks,
        _plain(standing.ground),
        _plain(overhang),
        _plain(water.table),
        np.require(grids, np.float64, ["C", "W"]),
        np.require(cases.soils.start, np.int64, ["C", "W"]),
        cases.soils.for_kernel(cases.each(water.saturation), banks["water_weight"]),
        _plain(cases.soils.tops),
    )


def _scratch(batch: Batch) -> Scratch:
    lines = FIRST_TOP + int(np.diff(batch.soil_start).max())
    points = int(batch.ground.counts.max())
    vertices = points + batch.table.counts.max() + np.diff(batch.tops.start[batch.soil_start]).max()
    strips = int(vertices + lines) * lines
    return Scratch(
        np.empty(points, POINT),
        np.empty(lines, LINE),
        np.empty(strips, STRIP),
        np.empty(strips * lines, CELL),
        np.empty(MOST_PIECES + 1, POINT),
        np.empty((strips + MOST_PIECES) * lines, SLICE),
        np.empty((SEED_ROWS, 4)),
        np.empty((SIMPLEX_ROWS, 4)),
    )
