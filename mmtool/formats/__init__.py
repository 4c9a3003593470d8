"""Reading and writing graphs, networks and solutions. One module per format."""
