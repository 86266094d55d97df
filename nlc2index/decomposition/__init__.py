"""The algorithms of Limouzy, de Montgolfier and Rao, "NLC-2 graph recognition and isomorphism" (2007).

The sections, algorithms and lemmas that these modules cite are that paper's.
"""
