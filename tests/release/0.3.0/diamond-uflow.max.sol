# problem: minimum maximal u-flow (maximal, not maximum)
# instance: 4 nodes, 5 arcs
# source: 1
# sink: 4
# value: 1
# status: optimal (proven)
# saturated cut: 2 arcs (1 -> 2, 3 -> 4)
# time: 0.00 s (bounds)
path: 1 -> 2 -> 3 -> 4 1
