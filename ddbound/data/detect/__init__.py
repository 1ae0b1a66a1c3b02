"""From sheets of cells to columns of strain and stress, one pair for each specimen."""
