"""Formats with one edge per line: edge lists, DIMACS and TU data sets."""
