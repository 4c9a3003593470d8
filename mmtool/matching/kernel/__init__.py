"""Reduction rules for the unweighted problem.

The rules work on an equivalent problem: minimise |C| - nu(G[C]) over the vertex covers C that
contain every *forced* vertex. Here nu(G[C]) is the size of a maximum matching inside C. A vertex
that is not forced is *free*. A rule forces a vertex, or it removes vertices and *pays* for them by
adding their cost to a total. Some optimal cover survives every rule.
"""
