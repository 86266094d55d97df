"""Data sets for machine learning: Open Graph Benchmark folders, and Parquet."""
