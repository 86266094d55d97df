"""Understands one row of an edge list: its cells, its direction and its label."""
