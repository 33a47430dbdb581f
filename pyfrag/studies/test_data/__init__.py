"""`study: test-data`: the curves that tests or counts of analyses support."""
