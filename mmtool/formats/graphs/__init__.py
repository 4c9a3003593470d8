"""One module per file format of graphs and networks."""
