"""Hysteresis models, sticks, oscillators, walls and their response."""
