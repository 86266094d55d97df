"""Formats that give each vertex's neighbours: adjacency lists, matrices and planar_code."""
