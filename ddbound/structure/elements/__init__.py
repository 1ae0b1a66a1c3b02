"""Bars, beams and springs, as material points."""
