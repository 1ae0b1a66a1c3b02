"""The figures of Kanno's paper, and four more, drawn from real solves through ddbound's public API.

The data are seeded and synthetic, so the figures match the paper's in kind, not point for point.
"""
