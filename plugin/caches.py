"""Folders for what can be made again: machine code, and the chunks of unfinished runs."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path


def cache_folder(name: str, variable: str) -> Path | None:
    """A writable folder: under the one that an environment variable names, or the user's cache."""
    variables = (variable, "LOCALAPPDATA", "XDG_CACHE_HOME")
    homes = [os.environ[each] for each in variables if os.environ.get(each)]
    for home in [*homes, os.path.expanduser("~/.cache")]:
        folder = Path(home, "streambank_stability", name)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None
