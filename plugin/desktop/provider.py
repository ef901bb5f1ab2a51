"""The Processing provider. Every file in processing_scripts holds one algorithm."""

from __future__ import annotations

import importlib
import pkgutil
from typing import Any

from qgis.core import QgsProcessingProvider

from ... import processing_scripts
from ..about import NAME, VERSION
from .algorithm import Algorithm
from .compat import icon


def algorithm_classes() -> list[type[Algorithm]]:
    """The plugin's algorithms, in order of their ids."""
    found = []
    for script in pkgutil.iter_modules(processing_scripts.__path__):
        module = importlib.import_module(f"{processing_scripts.__name__}.{script.name}")
        own = [v for v in vars(module).values() if getattr(v, "__module__", "") == module.__name__]
        found += [v for v in own if isinstance(v, type) and issubclass(v, Algorithm)]
    return found


class StreambankProvider(QgsProcessingProvider):
    """Algorithms are run as streambank:NAME."""

    def id(self) -> str:
        return "streambank"

    def name(self) -> str:
        return NAME

    def versionInfo(self) -> str:
        return VERSION

    def icon(self) -> Any:
        return icon()

    def loadAlgorithms(self) -> None:
        for algorithm in algorithm_classes():
            self.addAlgorithm(algorithm())
