# problem: minimum maximal matching (maximal, not maximum)
# instance: 20 vertices, 153 edges
# value: 7
# status: optimal (proven)
# time: 0.00 s (kernel)
9 14
11 15
2 16
12 17
4 18
13 19
7 20
