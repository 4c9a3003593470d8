# problem: minimum maximal matching (maximal, not maximum)
# instance: 42 vertices, 44 edges
# value: 14
# status: optimal (proven)
# time: 0.03 s (lp)
0 9
10 11
1 12
2 14
16 17
18 19
22 23
24 25
28 29
30 31
7 33
4 35
37 38
39 40
