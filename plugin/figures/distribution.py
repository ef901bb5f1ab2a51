"""The factors of safety of one bank's samples."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..arrays import Floats
from .colours import CLASS_COLOURS

_BARS = 40


def draw_distribution(figure: Figure, fs: Floats, title: str = "") -> None:
    """A histogram on an empty figure, with an edge at 1. NaN is a sample without an answer."""
    axes, known = figure.add_subplot(), fs[~np.isnan(fs)]
    width = max(known.max(initial=1) - known.min(initial=1), 0.1) / _BARS
    bars, counts = np.unique(np.ceil((known - 1) / width), return_counts=True)
    for which, name, label in ((bars <= 0, "unstable", "fs ≤ 1"), (bars > 0, "stable", "fs > 1")):
        if which.any():
            share = f"{label}: {counts[which].sum():,} of {len(fs):,} samples"
            middles, colour = 1 + (bars[which] - 0.5) * width, CLASS_COLOURS[name]
            axes.bar(middles, counts[which], width, color=colour, label=share)
    if len(known) < len(fs):
        axes.plot([], [], " ", label=f"No answer: {len(fs) - len(known):,}")
    axes.axvline(1, color="#222222", linewidth=0.8)
    axes.set(xlabel="Factor of safety", ylabel="Samples")
    axes.set_title(title.replace("$", r"\$"), loc="left")
    axes.legend(frameon=False, fontsize="small")
