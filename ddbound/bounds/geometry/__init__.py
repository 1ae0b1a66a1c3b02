"""The bands of all material points, as arrays of curves and polygons."""
