# Three dimensions.
domain: [[0, 1], [0, 1], [0, 1]]
time: 1
alpha: 0.5
diffusion: 0.1
exact: (t^alpha + t^2) * sin(pi*x) * sin(pi*y) * sin(pi*z)
