"""`study: capacity`: the strength of a wall under sampled materials."""
