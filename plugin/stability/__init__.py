"""Statics: banks, soils, slip shapes, slices, methods and searches."""
