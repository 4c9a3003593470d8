# problem: minimum maximal matching (maximal, not maximum)
# instance: 42 vertices, 44 edges
# value: 14
# status: optimal (proven)
# time: 0.01 s (cutting)
10 11
12 13
2 15
3 17
19 20
21 22
5 24
0 26
27 28
6 30
7 32
34 35
37 38
39 40
