"""Measurements, each run as `python -m benchmarks.NAME`. It writes its tables into a page in this folder."""
