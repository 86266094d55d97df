"""The decomposition trees as the library hands them to its callers."""
