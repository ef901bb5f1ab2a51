"""A digest of everything that decides a chunk's result."""

from __future__ import annotations

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from types import FunctionType
from typing import Any

import numpy as np

from ..errors import NoIdentity


def fingerprint(*things: Any) -> str:
    """Equal for equal contents. An object that is more than plain data has `identity()`."""
    digest = hashlib.sha256()
    _feed(digest, things)
    return digest.hexdigest()[:32]


def _feed(digest: Any, thing: Any) -> None:
    if thing is None or isinstance(thing, (str, bytes, int, float, slice, np.generic)):
        digest.update(f"{thing!r};".encode())
    elif hasattr(thing, "identity"):
        _feed(digest, thing.identity())
    elif isinstance(thing, np.ndarray):
        digest.update(f"{thing.dtype}{thing.shape}".encode())
        for part in [thing[name] for name in thing.dtype.names or ()] or [thing]:  # no padding
            digest.update(repr(part.tolist()).encode() if part.dtype == object else part.tobytes())
    elif isinstance(thing, (tuple, list, Iterator)):
        digest.update(b"(")
        for item in thing:
            _feed(digest, item)
        digest.update(b")")
    elif isinstance(thing, Mapping):
        _feed(digest, list(thing.items()))
    elif dataclasses.is_dataclass(thing):
        _feed(digest, [getattr(thing, field.name) for field in dataclasses.fields(thing)])
    elif isinstance(thing, FunctionType) and "<" not in thing.__qualname__:
        _feed(digest, f"{thing.__module__}.{thing.__qualname__}")
    else:
        raise NoIdentity(f"A {type(thing).__name__}")
