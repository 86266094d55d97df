"""The certificate grammar, in both directions: spelling a tree, and parsing and decoding a text."""
