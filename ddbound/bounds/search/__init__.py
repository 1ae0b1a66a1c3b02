"""Finding extreme states, and proving that none lies beyond them."""
