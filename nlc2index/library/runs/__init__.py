"""The work of the commands on graphs, done on files and batches. These names are not public.

Each function takes a `Run` (see `run.py`) or one of its graphs, and prints nothing.
"""
