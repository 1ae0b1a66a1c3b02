"""The law that is fitted to the samples, and the relative widths of its lines."""
