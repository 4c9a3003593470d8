"""Lower bounds for bipartite graphs, from the balance between the two sides.

A solution of cost k covers at most k vertices on each side. From a mean degree of about 6 that is
often all that there is to know, and it can be refuted far faster than through an LP.
"""
