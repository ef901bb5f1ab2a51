"""A raster in memory, for tests of terrain."""

import numpy as np

from streambank_stability.plugin.terrain import Raster


class ArrayRaster(Raster):
    def __init__(self, values, transform, *stored, **named):
        self.values = np.asarray(values)
        super().__init__(transform, self.values.shape, *stored, **named)

    def read_raw(self, row, column, rows, columns):
        return self.values[row : row + rows, column : column + columns]

    def contents(self):
        return self.values
