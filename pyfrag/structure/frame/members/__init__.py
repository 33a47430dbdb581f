"""The spec keys of columns and beams."""
