"""The text that stands for a Python value as a label. Different values never share one by accident."""
