"""Fragility and vulnerability for each of many building classes."""
