"""Grows one graph of each isomorphism class that passes a query. docs/architecture.md has the method."""
