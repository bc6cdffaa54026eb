# A diffusion that depends on the solution.
domain: [[0, 1]]
time: 1
diffusion: 1 + u^2
exact: (1 + sin(2*t)) * sin(pi*x) / 2
