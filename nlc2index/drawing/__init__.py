"""Decomposition trees as terminal text and as pictures."""
