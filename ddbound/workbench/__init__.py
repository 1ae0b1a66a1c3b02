"""Encodings compared on the same instances. A solver's process imports this package, so it loads nothing itself."""
