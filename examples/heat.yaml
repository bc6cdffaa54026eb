# The heat equation: alpha is 1 by default. The boundary values come from the exact solution.
domain: [[0, 1]]
time: 1
exact: exp(-t) * cos(2*x) + sin(3*t) * x^2
