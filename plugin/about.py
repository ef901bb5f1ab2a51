"""The plugin's name, version and folder."""

from __future__ import annotations

import configparser
from pathlib import Path

ROOT = Path(__file__).parents[1]

_METADATA = configparser.ConfigParser(interpolation=None)
_METADATA.read(ROOT / "metadata.txt", encoding="utf-8")
NAME = _METADATA["general"]["name"]
VERSION = _METADATA["general"]["version"]
