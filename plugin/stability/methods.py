"""The methods by name. Their order is that of the codes in `records`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..errors import InputError


class Method(NamedTuple):
    """A way for a bank to fail, and to balance that failure."""

    label: str
    shape: str


METHODS = {
    "vertical_slices": Method("Vertical slices", "plane"),
    "horizontal_layers": Method("Horizontal layers", "plane"),
    "osman_thorne": Method("Osman-Thorne", "plane"),
    "cantilever": Method("Cantilever", "block"),
    "ordinary": Method("Ordinary", "circle"),
    "bishop": Method("Bishop", "circle"),
    "spencer": Method("Spencer", "circle"),
    "morgenstern_price": Method("Morgenstern-Price", "circle"),
    "cycloid": Method("Cycloid", "cycloid"),
    "infinite_slope": Method("Infinite slope", "slab"),
}
DEFAULT_METHODS = ("vertical_slices", "cantilever", "bishop")


def checked_methods(names: Iterable[str]) -> tuple[str, ...]:
    """The named methods, once each, in the order of `METHODS`."""
    wanted = {name.strip().lower() for name in names} - {""}
    unknown = sorted(wanted - set(METHODS))
    if unknown or not wanted:
        found = f"Unknown method {', '.join(unknown)}" if unknown else "No method is chosen"
        raise InputError(f"{found}. METHODS takes any of: {', '.join(METHODS)}.")
    return tuple(name for name in METHODS if name in wanted)
