"""Sticks and springs that a spec holds as Python objects."""
