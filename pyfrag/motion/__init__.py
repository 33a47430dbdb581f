"""Ground motions: records, intensity measures and simulation."""
