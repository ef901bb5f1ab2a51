"""Writes grids as HydroGeoSphere's hsplot does: Tecplot text, one zone per output time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from ..plugin.arrays import Floats, Ints

_SHAPES = {"olf": "FEQUADRILATERAL", "pm": "FEBRICK"}
_LABELS = {"Sat": "saturation", "Zone": "zone (cell centred)"}
_LINES_AT_ONCE = 20_000


def write_tecplot(
    path: Path,
    domain: str,
    nodes: Floats,
    elements: Ints,
    outputs: Mapping[float, Mapping[str, Floats]],
    length_unit: str | None = "m",
    number_format: str = "%.4f",
) -> Path:
    """Write `olf` or `pm` output, with times in seconds.

    `nodes` are rows of x, y, z. `elements` are rows of 4 or 8 nodes, counted from 0. `outputs`
    maps each time to its nodal variables. A `length_unit` of None declares no units.
    """
    mesh = dict(zip("XYZ", nodes.T), Zone=np.ones(len(elements), dtype=np.int64))
    names = [*mesh, *next(iter(outputs.values()))]
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write('TITLE = "Made-up data from Streambank Stability, not a model run"\n')
        file.write("VARIABLES = " + ",".join(f'"{name}"' for name in names) + "\n")
        if length_unit:
            file.write(f'DATASETAUXDATA Length_Base_Unit="{length_unit}"\n')
            file.write('DATASETAUXDATA Time_Base_Unit="s"\n')
        for number, (time, fields) in enumerate(outputs.items()):
            file.write(
                f'ZONE T="{domain}", SOLUTIONTIME={time:.10E}, DATAPACKING=BLOCK, '
                f"NODES={len(nodes)}, ELEMENTS={len(elements)}, ZONETYPE={_SHAPES[domain]}, "
                "VARLOCATION=([4]=CELLCENTERED)"
                + (", VARSHARELIST=([1,2,3,4]), CONNECTIVITYSHAREZONE=1\n" if number else "\n")
            )
            for name, values in (fields if number else {**mesh, **fields}).items():
                file.write(f"# {_LABELS.get(name, name.lower())}\n")
                file.writelines(_lines(values, "%d" if name == "Zone" else number_format, 5))
            if not number:
                file.write("# element node lists\n")
                file.writelines(_lines((elements + 1).ravel(), "%d", elements.shape[1]))
    return path


def _lines(values: Floats | Ints, form: str, per_line: int) -> Iterator[str]:
    for first in range(0, len(values), per_line * _LINES_AT_ONCE):
        some = values[first : first + per_line * _LINES_AT_ONCE].tolist()
        full, rest = divmod(len(some), per_line)
        last = f" {form}" * rest + "\n" if rest else ""
        yield ((f" {form}" * per_line + "\n") * full + last) % tuple(some)
