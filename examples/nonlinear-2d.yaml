# A semilinear problem on a rectangle, with a variable coefficient and a non-zero initial state.
domain: [[0, 2], [0, 1]]
time: 1
alpha: 0.45
parameters: { nu: 0.2 }
diffusion: nu * (1 + x*y)
nonlinear: sin(u) - u^2/2
exact: (1 + t^alpha + t^2) * x*(2 - x) * y*(1 - y)
