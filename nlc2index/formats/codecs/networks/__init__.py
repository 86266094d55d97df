"""The files of other network programs: DOT, Matrix Market, Pajek, GEXF and gSpan."""
