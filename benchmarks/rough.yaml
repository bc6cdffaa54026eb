# Other coefficients and another order than square.yaml has, and a solution that is no single product.
domain: [[0, 1], [0, 1]]
time: 1
alpha: 0.3
diffusion: exp(sin(5*x) * cos(3*y))
reaction: 2 + x
exact: t^alpha * x*(1 - x) * sin(2*pi*y) + sin(6*t) * cos(x + 3*y) + t^3 * exp(x*y)
