# An insulated left end and a prescribed flux on the right. The given value is checked against the exact solution.
domain: [[0, 1]]
time: 1
alpha: 0.7
boundary:
  left: { neumann: 0 }
  right: neumann
exact: (1 + t^alpha + t^2) * cos(2*x)
