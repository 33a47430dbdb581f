"""A frame or a stick pushed sideways: its curve, and the figures that come of it."""
