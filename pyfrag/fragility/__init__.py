"""Fragility curves, their fits, hazard and risk."""
