"""Lognormal fragility curves from tests, field observations or counts of analyses."""
