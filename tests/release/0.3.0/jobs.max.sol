# problem: minimum maximal flow (maximal, not maximum)
# instance: 11 nodes, 17 arcs
# source: 1
# sink: 11
# value: 3
# status: optimal (proven)
# maximum flow: 4
# saturated cut: 5 arcs (1 -> 2, 1 -> 5, 1 -> 9, 6 -> 11, 8 -> 11)
# time: 0.00 s (matching)
1 2 1
1 5 1
1 7 0
1 9 1
2 3 1
2 4 0
5 4 0
5 6 1
7 6 0
7 8 0
9 8 1
9 10 0
3 11 1
4 11 0
6 11 1
8 11 1
10 11 0
