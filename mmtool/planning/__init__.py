"""What a planner asks after the worst case: the typical case, the best case, and what-ifs."""
