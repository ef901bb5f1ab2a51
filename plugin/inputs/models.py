"""From a request's model files to their output, and its place on the map."""

from __future__ import annotations

from typing import NamedTuple

from ..errors import InputError
from ..formats.hgs import open_hgs
from ..terrain.reprojection import Reprojection, Scaled
from ..water.model import Model
from .frames import Bounds, Crs, Frame, Geodesy, overlap
from .request import Request
from .terrain import Terrain


class Models(NamedTuple):
    """A run's surface and subsurface output, either of which may be missing."""

    olf: Model | None
    pm: Model | None

    def metres_per_unit(self, crs: Crs, geodesy: Geodesy) -> float:
        """What turns coordinates in the model's CRS into those that its reader gives."""
        converted = any(model.length_unit != "m" for model in self if model)
        return geodesy.metres_per_unit(crs) if converted else 1.0


def read_models(request: Request) -> Models:
    """Open HGS_OLF and HGS_PM."""
    opened = [
        open_hgs(request.path(name), domain, request.choice("MODEL_UNITS"))
        if request.given(name)
        else None
        for name, domain in (("HGS_OLF", "olf"), ("HGS_PM", "pm"))
    ]
    for model in filter(None, opened):
        for warning in model.warnings:
            request.warn(warning)
    return Models(*opened)


def model_crs(request: Request, models: Models, extent: Bounds, frames: list[Frame]) -> Crs:
    """MODEL_CRS, or else that of the first of `frames` that the model then overlaps."""
    chosen, geodesy = request.crs("MODEL_CRS"), request.geodesy
    is_chosen = request.given("MODEL_CRS")
    if geodesy.is_geographic(chosen):
        raise InputError("MODEL_CRS is in degrees, but a model's coordinates are lengths.")
    for frame in frames:
        crs = chosen if is_chosen else frame.crs
        if overlap(
            frame.bounds_in(crs), [edge / models.metres_per_unit(crs, geodesy) for edge in extent]
        ):
            if not is_chosen and geodesy.is_placed(crs):
                name = geodesy.name_of(crs)
                request.warn(f"The model has no CRS, so {name} is assumed. MODEL_CRS sets it.")
            break
    else:
        if frames:
            raise InputError(
                f"{frames[0].name} and the model do not overlap. The model covers "
                f"{geodesy.describe(extent, chosen)}; {frames[0].extent}. "
                "Set MODEL_CRS to the model's CRS."
            )
        crs = chosen
    if geodesy.metres_per_unit(crs) != 1 and models.metres_per_unit(crs, geodesy) == 1:
        request.warn(
            "The model's CRS is not in metres, but its depths were read so. See MODEL_UNITS."
        )
    return crs


def to_model(request: Request, terrain: Terrain, models: Models, extent: Bounds) -> Reprojection:
    """From the banks' coordinates to those that the model's reader gives."""
    frame, lines, geodesy = terrain.frame, terrain.output_crs, request.geodesy
    crs = model_crs(
        request, models, extent, [frame, frame._replace(crs=lines, bounds=frame.bounds_in(lines))]
    )
    return Scaled(frame.to(crs), models.metres_per_unit(crs, geodesy))
