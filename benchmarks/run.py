"""Run every *_speed.py here, or those named: python benchmarks/run.py [solver] [series] ...

Each has a `measure()` that gives rows of what, measured and target. Figures are ratios taken in
one run, so use a machine that is doing nothing else.
"""

from __future__ import annotations

import importlib
import platform
import sys
from pathlib import Path

from streambank_stability.plugin.stability.solve import thread_count


def main(chosen: list[str]) -> None:
    """Print a Markdown table for each topic."""
    topics = [path.stem.removesuffix("_speed") for path in Path(__file__).parent.glob("*_speed.py")]
    if unknown := set(chosen) - set(topics):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(sorted(topics))}.")
    print(f"{platform.machine()}, {thread_count(0)} cores, Python {platform.python_version()}")
    for topic in chosen or sorted(topics, key=lambda name: (name != "solver", name)):
        print(
            f"\n### {topic.capitalize()}\n\n| What | Measured | Target |\n|---|---|---|", flush=True
        )
        for row in importlib.import_module(f"{topic}_speed").measure():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
