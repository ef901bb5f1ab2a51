"""The outputs that several algorithms share."""

from __future__ import annotations

from .kinds import LINES, POINTS, POLYGONS, Parameter, returned, sink


def bank_sinks() -> list[Parameter]:
    """A basin's three layers."""
    return [
        sink("OUTPUT", "Banks", POINTS, "A point on each crest."),
        sink("BANK_LINES", "Bank lines", LINES, "The same results, along the crests."),
        sink("FOOTPRINTS", "Slip footprints", POLYGONS, "The land at risk.", default=False),
    ]


def counts() -> list[Parameter]:
    """The numbers of banks in all and in each class."""
    labels = {"BANK": "Banks", "UNSTABLE": "Unstable", "MARGINAL": "Marginal", "STABLE": "Stable"}
    return [returned(f"{name}_COUNT", text) for name, text in labels.items()]
