# A logistic term with a lag. max(t, 0) lets the exact solution also give the history for t < 0.
domain: [[0, 1]]
time: 1
alpha: 0.6
delay: 0.5
nonlinear: u * (1 - u_delayed)
exact: (1 + max(t, 0)^alpha + t^2) * sin(pi*x) / 2
