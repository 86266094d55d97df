"""The commands that work on graphs alone, one in each module."""
