# An order that falls with time.
domain: [[0, 1]]
time: 1
alpha: 0.6 - 0.2*t^2
exact: (1 + t^0.6 + t^2) * sin(pi*x)
