# problem: minimum maximal matching (maximal, not maximum)
# instance: 31 vertices, 30 edges
# value: 9
# status: optimal (proven)
# time: 0.00 s (kernel)
1 8
9 10
3 12
13 14
17 16
6 18
21 20
25 26
29 28
