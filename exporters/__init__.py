"""Outlines, solids and tables to files and back. This package knows no mechanisms."""


class ExportError(Exception):
    """A file was not written, or does not hold what it should."""
