"""Extremes of a linear function over the admissible states. This package sees matrices and polygons only."""
