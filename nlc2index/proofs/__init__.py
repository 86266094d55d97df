"""Evidence for an answer: NLC-2 expressions, obstructions and symmetry."""
