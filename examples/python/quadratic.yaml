# The problem that l1.py solves.
domain: [[0, 1]]
time: 1
alpha: 0.5
exact: (1 + t^2) * x*(1 - x)
