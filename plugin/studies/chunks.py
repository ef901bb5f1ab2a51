"""Run a function over chunks on threads, in order, with progress and cancelling."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from ..compiled import COMPILED
from ..feedback import Feedback
from ..stability.solve import thread_count
from .analysis import Analysis
from .intake import Intake

Piece = TypeVar("Piece")
Result = TypeVar("Result")


def chunk_size(banks: int, analysis: Analysis, threads: int) -> int:
    """Large enough to amortise each chunk's overhead, and small enough to share and to hold."""
    largest = 4096 if COMPILED and analysis.pore_pressure == "hydrostatic" else 64
    largest = max(2, largest // max(1, analysis.samples // 16))
    return min(largest, max(32, -(-banks // (2 * thread_count(threads)))))


def in_order(
    function: Callable[[Piece], Result], chunks: Sequence[Piece], threads: int, feedback: Feedback
) -> Iterator[Result]:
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


def over_rows(
    function: Callable[[Intake], Result], intake: Intake, threads: int, feedback: Feedback
) -> list[Result]:
    """For studies that solve each bank many times: a function of a few rows at a time."""
    step = min(32, -(-intake.size // thread_count(threads)))
    parts = [slice(first, first + step) for first in range(0, intake.size, step)]
    return list(in_order(lambda rows: function(intake.part(rows)), parts, threads, feedback))
