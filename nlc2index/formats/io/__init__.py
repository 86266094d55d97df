"""The way from paths to text: sources, byte streams, compression and encodings."""
