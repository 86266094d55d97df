"""An index in an SQLite file."""
