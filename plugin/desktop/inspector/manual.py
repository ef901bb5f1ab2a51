"""A window on the manual's pages, which few desktops can open as they are."""

from __future__ import annotations

from typing import Any

from qgis.PyQt import QtWidgets as Widgets
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ...about import NAME, ROOT
from ..compat import tr


class Manual(Widgets.QDialog):
    """It starts at the README, and follows links between the pages."""

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{NAME}: {tr('Manual')}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(960, 660)
        self.pages, bar = Widgets.QTextBrowser(), Widgets.QToolBar()
        self.pages.setOpenLinks(False)
        self.pages.anchorClicked.connect(self._follow)
        bar.addAction(tr("Contents"), self.pages.home)
        bar.addAction(tr("Back"), self.pages.backward)
        stack = Widgets.QVBoxLayout(self)
        stack.addWidget(bar)
        stack.addWidget(self.pages)
        self.pages.setSource(QUrl.fromLocalFile(str(ROOT / "README.md")))

    def _follow(self, link: QUrl) -> None:
        target = self.pages.source().resolved(link)
        if target.isLocalFile() and target.path().endswith(".md"):
            self.pages.setSource(target)
        else:
            QDesktopServices.openUrl(target)
