"""Curves in the formats of other programs: a module per format."""
