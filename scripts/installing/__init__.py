"""Builds and installs nlc2index in other ways, and on other systems, than the checkout's `.venv`."""
