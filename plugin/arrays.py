"""Array types, and the ragged batch of polylines in which profiles travel."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]
Records = NDArray[Any]
Columns = dict[str, NDArray[Any]]
"""A table: one array for each field. NaN and None stand for NULL."""


def offsets(counts: ArrayLike) -> Ints:
    """Where each run starts in a flat array, and where the last one ends.

    >>> offsets([2, 0, 3]).tolist()
    [0, 2, 2, 5]
    """
    return np.concatenate(([0], np.cumsum(counts))).astype(np.int64)


def take_runs(start: Ints, rows: ArrayLike | slice) -> tuple[Ints, Ints | slice]:
    """The offsets of the chosen runs once packed, and their items' places in the flat array."""
    if isinstance(rows, slice):
        ends = start[rows.start : rows.stop + 1]
        return ends - ends[0], slice(ends[0], ends[-1])
    chosen = np.asarray(rows, dtype=np.int64)
    counts = start[chosen + 1] - start[chosen]
    packed = offsets(counts)
    return packed, np.arange(packed[-1]) + np.repeat(start[chosen] - packed[:-1], counts)


class Lines(NamedTuple):
    """Polylines in a vertical plane. Line i owns the points start[i]:start[i + 1].

    `x` is the station and `z` the elevation, both in metres. A line may be empty.
    """

    start: Ints
    x: Floats
    z: Floats

    @classmethod
    def of(cls, lines: Iterable[ArrayLike]) -> Lines:
        """Pack sequences of (x, z) points."""
        parts = [np.asarray(line, dtype=float).reshape(-1, 2) for line in lines]
        points = np.concatenate([np.empty((0, 2)), *parts])
        return cls(offsets([len(p) for p in parts]), points[:, 0].copy(), points[:, 1].copy())

    @classmethod
    def from_rows(cls, x: ArrayLike, z: ArrayLike) -> Lines:
        """One line for each row of two matrices. Points with a NaN are left out."""
        xs, zs = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(z, dtype=float))
        keep = ~(np.isnan(xs) | np.isnan(zs))
        return cls(offsets(keep.sum(axis=1)), xs[keep], zs[keep])

    @classmethod
    def empty(cls, size: int) -> Lines:
        """`size` lines without points."""
        return cls(np.zeros(size + 1, dtype=np.int64), np.empty(0), np.empty(0))

    @classmethod
    def join(cls, batches: Sequence[Lines]) -> Lines:
        """Several batches, one after the other."""
        return cls(
            offsets(np.concatenate([batch.counts for batch in batches])),
            np.concatenate([batch.x for batch in batches]),
            np.concatenate([batch.z for batch in batches]),
        )

    @property
    def size(self) -> int:
        """The number of lines."""
        return len(self.start) - 1

    @property
    def counts(self) -> Ints:
        """The number of points on each line."""
        return np.diff(self.start)

    @property
    def owner(self) -> Ints:
        """The line to which each point belongs."""
        return np.repeat(np.arange(self.size), self.counts)

    def points(self, row: int) -> Floats:
        """One line, as an array of (x, z)."""
        span = slice(self.start[row], self.start[row + 1])
        return np.column_stack((self.x[span], self.z[span]))

    def level_at(self, stations: Floats) -> Floats:
        """Each line's elevation at its own station: level beyond its ends, NaN if it is empty."""
        levels, counts = np.full(self.size, np.nan), self.counts
        levels[counts == 1] = self.z[self.start[:-1][counts == 1]]
        rows = np.flatnonzero(counts > 1)
        if rows.size:
            owner = self.owner
            before = np.bincount(owner, self.x <= stations[owner], self.size).astype(np.int64)
            right = self.start[rows] + before[rows].clip(1, counts[rows] - 1)
            run = np.maximum(self.x[right] - self.x[right - 1], 1e-12)
            share = ((stations[rows] - self.x[right - 1]) / run).clip(0, 1)
            levels[rows] = self.z[right - 1] + share * (self.z[right] - self.z[right - 1])
        return levels

    def take(self, rows: ArrayLike | slice) -> Lines:
        """The lines with the given indices, in that order."""
        start, items = take_runs(self.start, rows)
        return Lines(start, self.x[items], self.z[items])


def join_texts(columns: Sequence[Texts], separator: str = ";") -> Texts:
    """Join columns of text row by row, leaving out the blanks.

    >>> join_texts([np.array(["a", ""], object), np.array(["b", "c"], object)]).tolist()
    ['a;b', 'c']
    """
    joined = np.array(columns[0], dtype=object)
    for column in columns[1:]:
        rows = np.flatnonzero(column != "")
        joined[rows] = np.where(joined[rows] == "", "", joined[rows] + separator) + column[rows]
    return joined


def text_where(condition: Bools, text: str) -> Texts:
    """`text` on the rows where a condition holds, and a blank on the others."""
    column = np.full(len(condition), "", dtype=object)
    column[condition] = text
    return column


def join_columns(tables: Sequence[Columns]) -> Columns:
    """Tables of the same fields, one after the other."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
