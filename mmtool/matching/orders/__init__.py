"""This package finds orders of the vertices that keep the tables of a dynamic program small."""
