"""Works on a whole index: check, merge and reindex."""
