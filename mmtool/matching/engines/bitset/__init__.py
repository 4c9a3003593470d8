"""Branch and bound over the exposed set, which is independent, with bitsets of any length.

Exposing the independent set I costs (n - |I| + d) / 2, where d is the number of vertices that a
maximum matching of the rest misses. Adding a vertex to I never raises that.
"""
