"""Accelerogram files: a module per format, and `files.read_records` to choose among them."""
