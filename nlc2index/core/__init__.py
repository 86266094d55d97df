"""The types that every layer shares: the graph, its records, batches and errors."""
