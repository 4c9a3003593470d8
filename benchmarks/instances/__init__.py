"""Many kinds of graph and network, for any seed.

The solvers' shares and constants are set on `TUNING_SEEDS`. Every published figure uses
`REPORTING_SEEDS`, which nothing is tuned on. A seed also shuffles the vertices and the edges, so
even a graph with no random part reaches the solver in another order.
"""

TUNING_SEEDS, REPORTING_SEEDS = (1, 2), (13, 14)
