"""This package answers the questions that a planner asks after the worst case."""
