"""The collapse evaluation of FEMA P695 (2009): the margin, its adjustment and its acceptance."""
