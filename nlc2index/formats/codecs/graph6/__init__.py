"""Formats with one graph per line: graph6 and its relatives, certificates, and tables of these."""
