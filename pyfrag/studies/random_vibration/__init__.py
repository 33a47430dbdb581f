"""Seismic risk of a building and its equipment, after the SMiRT 11 procedure."""
