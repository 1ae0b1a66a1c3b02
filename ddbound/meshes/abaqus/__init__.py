"""The input decks of Abaqus and CalculiX."""

from ddbound.meshes.abaqus.reading import read_deck

__all__ = ["read_deck"]
