"""The object that QGIS loads: it adds the provider and the menu, and takes them away again."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QAction

from ..about import NAME
from .compat import icon, tr
from .provider import StreambankProvider


class StreambankPlugin:
    """`iface` is None under qgis_process, which calls `initProcessing` alone."""

    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: StreambankProvider | None = None
        self.actions: list[QAction] = []

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = StreambankProvider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self._add_action(tr("Map Banks…"), lambda: self._open("mapbanks", {}))
        self._add_action(tr("Load the Example Basin"), self.load_example)

    def unload(self) -> None:
        for action in self.actions:
            self.iface.removePluginMenu(f"&{NAME}", action)
            action.deleteLater()
        self.actions.clear()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None

    def load_example(self) -> None:
        """Add the example's layers to the project, and open `mapbanks` on them."""
        from .example import load_example

        self._open("mapbanks", load_example(self.iface))

    def _add_action(self, text: str, handler: Callable[[], None]) -> None:
        action = QAction(icon(), text, self.iface.mainWindow())
        action.triggered.connect(lambda: handler())
        self.iface.addPluginToMenu(f"&{NAME}", action)
        self.actions.append(action)

    def _open(self, algorithm: str, parameters: dict[str, Any]) -> None:
        import processing

        processing.createAlgorithmDialog(f"streambank:{algorithm}", parameters).show()
