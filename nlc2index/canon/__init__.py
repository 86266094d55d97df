"""Canonical trees, the general labeller, the certificate grammar, keys and the automorphism group."""
