"""The plugin's name, version and folder."""

from __future__ import annotations

import configparser
import hashlib
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[1]

_METADATA = configparser.ConfigParser(interpolation=None)
_METADATA.read(ROOT / "metadata.txt", encoding="utf-8")
NAME = _METADATA["general"]["name"]
VERSION = _METADATA["general"]["version"]


@cache
def build() -> str:
    """The version, and a digest of the code that computes: equal however it was installed."""
    digest = hashlib.sha256()
    for path in sorted((ROOT / "plugin").rglob("*.py"), key=Path.as_posix):
        if not {"desktop", "figures"} & set(path.relative_to(ROOT).parts):
            digest.update(path.read_bytes().replace(b"\r", b""))
    return f"{VERSION}+{digest.hexdigest()[:10]}"
