"""One implicit step of Richards's equation, by Newton's method on each node's water balance."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from .mesh import Bands, Mesh
from .retention import Retention

MOST_ITERATIONS = 25
HEAD_TOLERANCE_M = 1e-6


class State(NamedTuple):
    """The water in a mesh at one time. Volumes are m³, and rates m³/day, per metre of bank."""

    head: Floats
    stored: Floats
    flow: Floats
    """Along each link."""
    inflow: Floats
    """From outside, at each node."""
    seeping: Bools


class Stepper:
    """Backward Euler in the mixed form, which conserves mass, with upstream conductivities."""

    def __init__(self, mesh: Mesh, retention: Retention) -> None:
        self.mesh, self._retention, self._bands = mesh, retention, Bands(mesh)
        self._open = np.zeros(len(mesh.z), dtype=bool)
        self._open[mesh.surface] = True
        self._stride = float(np.median(np.diff(mesh.levels)))

    def state_at(self, head: Floats) -> State:
        """The state with these heads."""
        stored, flow = self._retention.stored(head)[0], self._flows(head)[0]
        return State(head, stored, flow, np.zeros(len(head)), self._open & (head > self.mesh.z))

    def step(self, before: State, days: float, held_head: Floats, guess: Floats) -> State | None:
        """The state some days later, or None if it is not found. Free nodes hold NaN."""
        mesh, bands = self.mesh, self._bands
        held = ~np.isnan(held_head)
        may_seep = self._open & ~held
        seeping = may_seep & (before.seeping | (guess > mesh.z))
        head, change = np.where(held, held_head, guess), np.inf
        for _ in range(MOST_ITERATIONS):
            head[seeping] = mesh.z[seeping]
            stored, capacity = self._retention.stored(head)
            flow, by_upper, by_lower = self._flows(head)
            wanting = (stored - before.stored) / days + mesh.outflow(flow)
            matrix = bands.matrix(by_upper, by_lower)
            matrix[:, bands.diagonal] += capacity / days
            stiffness = matrix[:, bands.diagonal].copy()
            dried = seeping & (wanting > 1e-9 * stiffness)
            if change < HEAD_TOLERANCE_M and not dried.any():
                return State(head, stored, flow, np.where(held | seeping, wanting, 0.0), seeping)

            # At a node whose head is fixed, the unknown is its inflow.
            seeping = seeping & ~dried
            fixed = held | seeping
            matrix[fixed] = 0.0
            matrix[fixed, bands.diagonal] = stiffness[fixed]
            update = np.where(fixed, 0.0, bands.solve(matrix, -wanting))
            change = float(np.abs(update).max())
            if not np.isfinite(change):
                return None
            head = self._moved(head, update)
            soaked = may_seep & (head > mesh.z + 1e-9)
            if soaked.any():
                seeping, change = seeping | soaked, np.inf
        return None

    def _flows(self, head: Floats) -> tuple[Floats, Floats, Floats]:
        """Each link's flow, and its derivatives by the heads at its upper and its lower node."""
        links = self.mesh.links
        upper, lower = head[links.upper], head[links.lower]
        share, slope = self._retention.passing(np.maximum(upper, lower))
        passing, opening = links.conductance * share, links.conductance * slope * (upper - lower)
        return (
            passing * (upper - lower),
            passing + np.maximum(opening, 0.0),
            np.minimum(opening, 0.0) - passing,
        )

    def _moved(self, head: Floats, update: Floats) -> Floats:
        """Heads after an update, which is cut short where it crosses the bend of the curve."""
        pressure = head - self.mesh.z
        reach = 0.5 * np.maximum(self._stride, -pressure)
        lowest = np.minimum(pressure, 0.5 * self._stride) - reach
        highest = np.where(pressure > 0, np.inf, pressure + reach)
        return self.mesh.z + np.clip(pressure + update, lowest, highest)
