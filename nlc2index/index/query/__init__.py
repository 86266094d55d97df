"""Answers questions about an index: lookups, filtered classes and summaries."""
