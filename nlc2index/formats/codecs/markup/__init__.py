"""Formats that declare nodes and edges with attributes: GraphML, GML and node-link JSON."""
