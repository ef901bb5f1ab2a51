"""Real files and published cases, which are kept beside the project and not in it."""

import os
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parents[2] / "shared"


def reference(path):
    """The path of a reference file. Without it the test skips, or fails when CI=true."""
    found = FOLDER / path
    if not found.exists():
        reason = f"reference data not found: {found}"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return found
