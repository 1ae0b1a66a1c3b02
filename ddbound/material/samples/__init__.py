"""From files or arrays to samples: independent points, or the curves of specimens."""
