# problem: minimum maximal matching (maximal, not maximum)
# instance: 42 vertices, 44 edges
# value: 14
# status: optimal (proven)
# time: 0.02 s (lp)
0 9
1 11
13 14
2 15
3 17
19 20
22 23
24 25
28 29
30 31
7 33
4 35
37 38
39 40
