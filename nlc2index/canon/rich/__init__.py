"""The modular tree and the labeller for graphs with directions, edge labels or parallel edges."""
