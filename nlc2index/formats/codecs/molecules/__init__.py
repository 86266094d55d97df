"""Molecules, which RDKit parses: SMILES files and tables, SDF and molfiles."""
