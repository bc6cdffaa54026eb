# A nonlocal term: the integral of kernel(x, xi) * u(xi, t) over the domain.
domain: [[0, 1]]
time: 1
alpha: 0.5
kernel: exp(x - 2*xi)
exact: (1 + t^alpha + t^2) * sin(pi*x)
