"""The plugin's code. Only `desktop` imports QGIS."""
