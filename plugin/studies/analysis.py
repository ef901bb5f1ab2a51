"""The choices that hold for every bank of a run."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..errors import InputError
from ..stability.methods import DEFAULT_METHODS, checked_methods

PORE_PRESSURES = ("hydrostatic", "steady_seepage", "seepage_under_table")


@dataclass(frozen=True)
class Analysis:
    """Which methods run, under which pore pressures, and where the classes part."""

    methods: tuple[str, ...] = DEFAULT_METHODS
    pore_pressure: str = "hydrostatic"
    unstable_limit: float = 1.0
    stable_limit: float = 1.3

    def __post_init__(self) -> None:
        object.__setattr__(self, "methods", checked_methods(self.methods))
        if self.pore_pressure not in PORE_PRESSURES:
            raise InputError(
                f"PORE_PRESSURE is {self.pore_pressure!r}, but must be one of: "
                f"{', '.join(PORE_PRESSURES)}."
            )
        if not 0 < self.unstable_limit <= self.stable_limit < math.inf:
            raise InputError(
                f"UNSTABLE_LIMIT is {self.unstable_limit:g} and STABLE_LIMIT {self.stable_limit:g}."
                " Both must be above 0, and the first at most the second."
            )
