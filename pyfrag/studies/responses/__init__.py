"""The study of analyses that were made elsewhere."""
