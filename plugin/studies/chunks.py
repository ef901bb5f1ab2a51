"""Run a function over chunks on threads, in order, with progress and cancelling."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from ..compiled import COMPILED
from ..feedback import Feedback
from ..stability.solve import thread_count
from .analysis import Analysis

Piece = TypeVar("Piece")
Result = TypeVar("Result")

FEWEST_CHUNKS = 16


def chunk_size(banks: int, analysis: Analysis) -> int:
    """Large enough to amortise each chunk's overhead, and small enough to share and to hold.

    The threads play no part, so that a run can resume with more of them or on a cluster.
    """
    largest = 4096 if COMPILED and analysis.pore_pressure == "hydrostatic" else 64
    largest = max(2, largest // max(1, analysis.samples // 16))
    return min(largest, max(32, -(-banks // FEWEST_CHUNKS)))


def in_order(
    function: Callable[[Piece], Result], chunks: Sequence[Piece], threads: int, feedback: Feedback
) -> Generator[Result, None, None]:
    """Yield each chunk's result while the next few are computed."""
    workers = thread_count(threads) if COMPILED else 1
    waiting: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(workers) as pool:
        try:
            for done in range(len(chunks)):
                while len(waiting) <= workers and done + len(waiting) < len(chunks):
                    waiting.append(pool.submit(function, chunks[done + len(waiting)]))
                result = waiting.popleft().result()
                feedback.check()
                yield result
                feedback.progress((done + 1) / len(chunks))
        finally:
            for task in waiting:
                task.cancel()
