"""The parts of a picture, and the layouts that place their shapes."""
