"""What differs between QGIS 3.22 and 4.x, and the two lookups that every module needs."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsField
from qgis.PyQt import QtCore
from qgis.PyQt.QtGui import QIcon

from ..about import ROOT

_TYPE_NAMES = {
    float: ("Double", "Double"),
    int: ("LongLong", "LongLong"),
    bool: ("Bool", "Bool"),
    str: ("String", "QString"),
    QtCore.QDate: ("Date", "QDate"),
    QtCore.QTime: ("Time", "QTime"),
    QtCore.QDateTime: ("DateTime", "QDateTime"),
    QtCore.QByteArray: ("ByteArray", "QByteArray"),
}
FIELD_KINDS = tuple(_TYPE_NAMES)


def make_field(name: str, kind: type) -> QgsField:
    """A field for values of one of `FIELD_KINDS`."""
    variant, meta = _TYPE_NAMES[kind]
    if Qgis.QGIS_VERSION_INT >= 33800:
        return QgsField(name, getattr(QtCore.QMetaType.Type, meta))
    return QgsField(name, getattr(QtCore.QVariant, variant))


def plain(value: Any) -> Any:
    """An attribute, with None for NULL."""
    if isinstance(value, QtCore.QVariant):
        return None if value.isNull() else value.value()
    return value


def tr(text: str) -> str:
    """A text in the user's language."""
    return QtCore.QCoreApplication.translate("Streambank", text)


def icon(name: str = "streambank") -> QIcon:
    """One of the plugin's icons."""
    return QIcon(str(ROOT / "resources" / "icons" / f"{name}.svg"))
