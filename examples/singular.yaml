# Subdiffusion whose solution starts like t^0.5, so a uniform mesh in time loses order.
domain: [[0, 1]]
time: 1
alpha: 0.5
diffusion: 1 + x
exact: (t^alpha + t^2) * sin(pi*x)
