"""The rows of the benchmark, by subject. `main.py` names their groups."""
