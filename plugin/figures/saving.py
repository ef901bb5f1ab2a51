"""Save a figure in the format that its file's name asks for."""

from __future__ import annotations

from pathlib import Path

from matplotlib.figure import Figure

from ..errors import InputError

FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_name(path: Path) -> None:
    """Refuse a name that no figure can be saved under."""
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path.name} is no picture's name. End it with {', '.join(FORMATS)}.")


def save_figure(figure: Figure, path: Path) -> None:
    """Write a figure at 150 dots to the inch."""
    check_name(path)
    try:
        figure.savefig(path, dpi=150)
    except OSError as error:
        raise InputError(
            f"{path.name} cannot be written: {error.strerror}. Check that the disk has room."
        ) from error
