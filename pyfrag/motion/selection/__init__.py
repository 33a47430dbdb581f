"""Choosing and scaling records so that their spectra match a target."""
