"""Formats that hold only whole numbers, which would pass for edge lists if they were not told apart."""
