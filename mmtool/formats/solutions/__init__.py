"""Reading and writing solutions and results."""
