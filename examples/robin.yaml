# Heat transfer through the right end: outward flux + transfer*u is prescribed, here from the exact solution.
domain: [[0, 1]]
time: 1
alpha: 0.5
boundary:
  left: dirichlet
  right: { transfer: 2 }
exact: ml(alpha, 1, -t^alpha) * exp(x) + t^2 * sin(2*x)
