# Made up for this example: flow size in bytes, and the share of flows of at most that size.
0       0
1000    0.5
10000   0.9
100000  1
