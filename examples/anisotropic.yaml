# Matrix diffusion with advection and reaction.
domain: [[0, 1], [0, 1]]
time: 1
alpha: 0.5
diffusion: [[2, x*y/2], [x*y/2, 1 + x]]
advection: [1, -y]
reaction: 1 + x
exact: (1 + t^alpha + t^2) * sin(pi*x) * sin(pi*y)
