"""From a run's parameters to what the studies take, the same in QGIS and without it."""
