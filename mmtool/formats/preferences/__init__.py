"""This package reads what people choose or rank, as a two-sided graph."""
