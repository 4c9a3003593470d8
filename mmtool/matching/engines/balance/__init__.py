"""Lower bounds for bipartite graphs, from the balance between the two sides.

A solution of cost k covers at most k vertices on each side. So k is *refuted* if no vertex cover is
that small on both sides. From a mean degree of about 6, this often gives the optimum, and far
faster than an LP does.
"""
