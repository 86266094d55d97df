"""The commands that work on an index, one in each module."""
