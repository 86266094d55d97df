"""Graphs that a program passes in memory, such as networkx graphs."""
