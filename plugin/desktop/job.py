"""One run of an algorithm: its parameters, its messages and its outputs."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from datetime import datetime, timezone
from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
)

from ..about import NAME, VERSION
from ..errors import InputError, raise_together
from ..feedback import Feedback
from ..stability.checks import checked
from ..stability.quantities import QUANTITIES
from ..studies.analysis import Analysis
from .compat import plain
from .outputs import Outputs

FORMAT_VERSION = 1
"""Of the layers and the run record that a job writes."""
MOST_THREADS = 256


class Job(Feedback):
    """Reads parameters strictly: QGIS by itself takes a text that is no number for 0."""

    def __init__(self, algorithm: Any, parameters: dict[str, Any], context: Any, log: Any) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self._log = log
        self._warnings: list[str] = []
        self._summary: list[str] = []
        self.outputs = Outputs(algorithm, parameters, context, self)

    def info(self, message: str) -> None:
        self._log.pushInfo(message)

    def warn(self, message: str) -> None:
        if message not in self._warnings:
            self._warnings.append(message)
            self._log.pushWarning(message)

    def progress(self, fraction: float) -> None:
        self._log.setProgress(100 * fraction)

    def cancelled(self) -> bool:
        return bool(self._log.isCanceled())

    def summarise(self, lines: Iterable[str]) -> None:
        """Close the log with some lines, which the run's record keeps too."""
        for line in lines:
            self._summary.append(line)
            self.info(line)

    def raw(self, name: str) -> Any:
        """A parameter as given, or else its default. None if the algorithm has no such one."""
        definition = self.algorithm.parameterDefinition(name)
        if definition is None:
            return None
        value = plain(self.parameters.get(name))
        if isinstance(value, QgsProperty) and definition.type() != "expression":
            value = plain(value.value(self.context.expressionContext())[0])
        if value is None or (isinstance(value, (str, list)) and not value):
            value = plain(definition.defaultValue())
        return None if isinstance(value, str) and not value.strip() else value

    def given(self, name: str) -> bool:
        """Whether a parameter has a value."""
        value = self.raw(name)
        return (
            value.isValid()
            if isinstance(value, QgsCoordinateReferenceSystem)
            else value is not None
        )

    def only_one(self, what: str, *names: str) -> None:
        """Refuse several sources for one thing, since one of them would be ignored."""
        chosen = [name for name in names if self.given(name)]
        if len(chosen) > 1:
            raise InputError(f"{' and '.join(chosen)} each give {what}. Keep one of them.")

    def optional_number(
        self, name: str, low: float = -math.inf, high: float = math.inf
    ) -> float | None:
        """A finite number within a range, or None."""
        value = self.raw(name)
        if value is None:
            return None
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not math.isfinite(number):
            raise InputError(f"{name} is {value!r}. Give a number, with a point for decimals.")
        if not low <= number <= high:
            rule = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
            raise InputError(f"{name} is {number:g}, but must be {rule}.")
        return number

    def number(self, name: str, low: float = -math.inf, high: float = math.inf) -> float:
        """A number that must be there."""
        number = self.optional_number(name, low, high)
        if number is None:
            raise InputError(f"{name} is missing. Give a number.")
        return number

    def values(self) -> dict[str, float]:
        """The `QUANTITIES` that have a parameter and a value, checked, by column name."""
        values, problems = {}, []
        for column, quantity in QUANTITIES.items():
            definition = self.algorithm.parameterDefinition(quantity.parameter)
            if definition is not None and definition.type() == "number":
                try:
                    if (number := self.optional_number(quantity.parameter)) is not None:
                        values[column] = checked(column, number, quantity.parameter)
                except InputError as error:
                    problems.append(str(error))
        raise_together(problems)
        return values

    def choices(self, name: str) -> list[str]:
        """The static strings chosen for a parameter."""
        value, options = self.raw(name), self.algorithm.parameterDefinition(name).options()
        items = [] if value is None else value if isinstance(value, (list, tuple)) else [value]
        chosen = [part.strip() for item in items for part in str(item).split(",") if part.strip()]
        wrong = [item for item in chosen if item not in options]
        if wrong:
            raise InputError(f"{name} cannot be {wrong[0]!r}. Choose from: {', '.join(options)}.")
        return chosen

    def choice(self, name: str) -> str:
        """The one static string chosen, or a blank."""
        return next(iter(self.choices(name)), "")

    def switch(self, name: str) -> bool:
        """Yes or no."""
        word = str(self.raw(name)).lower()
        if word not in ("true", "false", "1", "0", "yes", "no"):
            raise InputError(f"{name} is {self.raw(name)!r}, but must be true or false.")
        return word in ("true", "1", "yes")

    def path(self, name: str) -> str:
        """A file to read, or a blank."""
        return str(self.algorithm.parameterAsFile(self.parameters, name, self.context))

    def source(self, name: str) -> Any:
        """A parameter's features, or None if it is not given."""
        if not self.given(name):
            return None
        features = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if features is None:
            raise InputError(f"{name}: {self.describe(name)} cannot be opened as a vector layer.")
        return features

    def raster_layer(self, name: str) -> Any:
        """A parameter's raster layer, which must be given."""
        layer = self.algorithm.parameterAsRasterLayer(self.parameters, name, self.context)
        if layer is None or not layer.isValid():
            raise InputError(f"{name}: {self.describe(name)} cannot be opened as a raster.")
        return layer

    def crs(self, name: str) -> QgsCoordinateReferenceSystem:
        """A CRS, which is invalid if it is not given."""
        if not self.given(name):
            return QgsCoordinateReferenceSystem()
        crs = self.algorithm.parameterAsCrs(self.parameters, name, self.context)
        if not crs.isValid():
            raise InputError(f"{name} is {self.raw(name)!r}. Give a known CRS, like EPSG:26914.")
        return crs

    def threads(self) -> int:
        """0 stands for all cores."""
        return int(self.number("THREADS", 0, MOST_THREADS))

    def analysis(self, pore_pressure: str | None = None) -> Analysis:
        """The methods, pore-pressure model and class limits."""
        return Analysis(
            tuple(self.choices("METHODS")),
            pore_pressure or self.choice("PORE_PRESSURE"),
            self.number("UNSTABLE_LIMIT"),
            self.number("STABLE_LIMIT"),
            int(self.number("SAMPLES")),
            int(self.number("SEED")),
            self.number("CORRELATION"),
            self.choice("MODEL_UNCERTAINTY"),
        )

    def describe(self, name: str) -> str:
        """A parameter's value as text: a layer by its source, without any password."""
        value = self.raw(name)
        selected = getattr(value, "selectedFeaturesOnly", False)
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        elif isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.staticValue() or value.asExpression()
        if isinstance(value, str) and self.algorithm.parameterDefinition(name).type() in _LAYERS:
            value = QgsProcessingUtils.mapLayerFromString(value, self.context, False) or value
        if isinstance(value, QgsMapLayer):
            parts = QgsProviderRegistry.instance().decodeUri(value.providerType(), value.source())
            local = parts.get("path") and "://" not in value.source().replace("file://", "")
            value = value.source() if local else f"{value.name()} ({value.providerType()} layer)"
        if isinstance(value, str) and os.path.isfile(value.partition("|")[0]):
            value = os.path.join(os.getcwd(), value)
        elif isinstance(value, QgsCoordinateReferenceSystem):
            value = value.authid() or value.toWkt()
        elif isinstance(value, (list, tuple)):
            value = ",".join(map(str, value))
        return f"{value}{' (selected features)' * bool(selected)}"

    def record(self) -> dict[str, str]:
        """What was run, on what, and what it warned of."""
        record = {
            "format_version": str(FORMAT_VERSION),
            "plugin": NAME,
            "plugin_version": VERSION,
            "qgis_version": Qgis.QGIS_VERSION,
            "algorithm": f"streambank:{self.algorithm.name()}",
            "finished": datetime.now(timezone.utc).isoformat(timespec="seconds"),
        }
        for definition in self.algorithm.parameterDefinitions():
            if not definition.isDestination() and self.given(definition.name()):
                record[definition.name()] = self.describe(definition.name())
        return record | {"warnings": "\n".join(self._warnings), "summary": "\n".join(self._summary)}


_LAYERS = ("source", "raster", "vector")
