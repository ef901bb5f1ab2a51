"""Write what `cutsections` finds: sections, toes and crests."""

from __future__ import annotations

from qgis.core import QgsWkbTypes

from ..figures.colours import CREST, TOE
from ..studies.basin import place_columns
from ..studies.fields import SECTION_FIELDS
from ..studies.summary import Summary
from ..studies.table_columns import passing_through
from ..terrain import Sections
from .features import kind_of, to_wkb
from .job import Job
from .result_layers import place_kinds
from .section_layers import section_columns, section_shapes
from .styles import by_status, marker
from .terrain_inputs import Terrain

_POINTS = {"TOES": ("toe", marker(TOE, "triangle")), "CRESTS": ("crest", marker(CREST, "diamond"))}


class CutLayers:
    """OUTPUT, and TOES and CRESTS if they are wanted."""

    def __init__(self, job: Job, terrain: Terrain) -> None:
        self._job, self._terrain, self._summary = job, terrain, Summary()
        crs, kinds = terrain.output_crs, place_kinds(terrain, SECTION_FIELDS)
        self._reproject = terrain.frame.to(crs)
        self._own = passing_through(terrain.rows.table, kinds, ("stream_id", "fid"))
        kinds |= {name: kind_of(column) for name, column in self._own.items()}
        self._lines = job.outputs.layer(
            "OUTPUT", kinds, QgsWkbTypes.Type.LineStringZ, crs, by_status
        )
        self._points = {
            end: job.outputs.layer(
                name, place_kinds(terrain, [f"{end}_level_m"]), QgsWkbTypes.Type.Point, crs, style
            )
            for name, (end, style) in _POINTS.items()
            if job.outputs.wanted(name)
        }

    def write(self, sections: Sections, first_id: int) -> None:
        """Add a chunk."""
        rows = self._terrain.row_of_stream[sections.stream]
        columns = place_columns(sections, first_id) | section_columns(sections)
        columns["stream_id"] = self._terrain.ids_of(sections.stream)
        self._summary.add(columns)
        columns |= {name: column[rows] for name, column in self._own.items()}
        self._lines.write(columns, section_shapes(sections, self._reproject))
        found = sections.status == "ok"
        for end, layer in self._points.items():
            points = self._reproject(sections.position(getattr(sections, f"{end}_m"))[found])
            layer.write(
                {name: columns[name][found] for name in layer.kinds}, to_wkb("point", points)
            )

    def close(self) -> None:
        """Log the summary."""
        self._terrain.warn_of_units(self._job, self._summary.median_height_m)
        self._job.summarise(self._summary.lines())
