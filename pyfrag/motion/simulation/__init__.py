"""Artificial ground motions, made in batches from a seed."""
