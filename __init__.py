"""Streambank Stability: the factor of safety of every bank in a basin."""


def classFactory(iface: object) -> object:  # noqa: N802 (QGIS names it)
    """Give QGIS the plugin object. `iface` is None under qgis_process."""
    from .plugin.desktop.application import StreambankPlugin

    return StreambankPlugin(iface)
