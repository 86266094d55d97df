"""The reader and the writer of each format, in folders by family, and the parts that they share."""
