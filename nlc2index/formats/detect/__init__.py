"""Tells a file's format by its content, and hands the file to that format's reader."""
