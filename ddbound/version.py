"""The number of this release. The metadata of the package is read from here."""

__version__ = "0.2.0"
