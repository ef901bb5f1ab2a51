"""Whole jobs, each a loop around the one solver."""
