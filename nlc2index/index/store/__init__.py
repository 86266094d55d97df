"""The database behind an index. All SQL is in this folder, and `interface.Store` is the way in."""
