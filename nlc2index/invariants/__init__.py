"""The facts that are known of each isomorphism class."""
