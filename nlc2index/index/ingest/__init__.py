"""Adds graphs to an index. `pipeline.py` lists the steps."""
