"""Equipotentials and flow lines in a bank."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats
from ..water.aquifer import level_at
from ..water.flow_field import FlowField

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EQUIPOTENTIAL, _FLOW_LINE = "#777777", "#0072b2"
_STILL_M = 1e-3


def draw_flow_net(
    axes: Axes, solution: FlowField, flip: bool = False, drops: int = 12, channels: int = 6
) -> None:
    """Draw equal drops of head and equal channels of flow, below the water table.

    `flip` negates x. Still water has no net.
    """
    from matplotlib.patches import Polygon

    mesh, way = solution.mesh, -1.0 if flip else 1.0
    z, head = mesh.z[mesh.node], solution.head[mesh.node]
    saturated = head[head >= z - 1e-9]
    if not len(saturated) or np.ptp(saturated) < _STILL_M:
        return
    x = mesh.columns
    top = np.minimum(solution.water_table[:, 1], level_at(solution.aquifer.ground, x))
    outline = np.column_stack((way * np.r_[x, x[-1], x[0]], np.r_[top, z[0, 0], z[0, 0]]))
    wet = Polygon(outline, transform=axes.transData)

    def draw(x: Floats, z: Floats, values: Floats, levels: Floats, label: str, **pen: str) -> None:
        before = len(axes.collections)
        stations = np.broadcast_to(way * x[:, None], z.shape)
        axes.contour(
            stations, z, values, levels, colors=pen["color"], linestyles=pen["ls"], linewidths=0.7
        )
        for lines in list(axes.collections)[before:]:
            lines.set_clip_path(wet)
            lines.sticky_edges.x.clear()
            lines.sticky_edges.y.clear()
        axes.plot([], [], linewidth=0.7, label=label, **pen)

    heads = np.linspace(saturated.min(), saturated.max(), drops + 1)
    label = f"Equipotentials, {heads[1] - heads[0]:.2g} m apart"
    draw(x, z, head, heads[1:-1], label, color=_EQUIPOTENTIAL, ls="--")

    stream = solution.stream_function
    flows = np.linspace(stream.min(), stream.max(), channels + 1)[1:-1]
    middles = np.r_[x[0], (x[:-1] + x[1:]) / 2, x[-1]]
    z_between = np.vstack((z[0], (z[:-1] + z[1:]) / 2, z[-1]))
    stream = np.pad(stream, ((1, 1), (0, 0)), mode="edge")
    draw(middles, z_between, stream, flows, "Flow lines", color=_FLOW_LINE, ls="-")
