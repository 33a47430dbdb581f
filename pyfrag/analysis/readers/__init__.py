"""From a file of analyses that were made elsewhere to a response table."""
