"""The coordinates of nodes, in a file or a section of their own."""
