# A fractional wave, 1 < alpha < 2. The initial velocity comes from the exact solution.
domain: [[0, 1]]
time: 1
alpha: 1.5
exact: (1 + t + t^alpha + t^3) * sin(pi*x)
