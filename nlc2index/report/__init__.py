"""The HTML report on an index."""
