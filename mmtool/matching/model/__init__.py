"""This package has the program of a component, with its own cuts, symmetries and prices."""
