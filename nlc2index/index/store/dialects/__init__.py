"""What differs between SQLite and PostgreSQL: addresses, connections, locks and bulk statements."""
