"""The program of a component, its own cuts and symmetries, and what its LP gives the engines."""
