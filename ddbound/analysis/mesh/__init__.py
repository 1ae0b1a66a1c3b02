"""Choosing the stations and layers of fibre beams, and estimating the error that they leave."""
