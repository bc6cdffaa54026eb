# potential.csv holds the integral of u at 200 times, with noise of standard deviation 1e-4.
# It was computed by l1 with 8000 graded steps and finite differences on 400 cells.
domain: [[0, 1]]
time: 0.5
alpha: 0.5
nonlinear: u^2
boundary: neumann
initial: 1 + cos(2*pi*x)
unknown: potential
potential: 1 + cos(5*t) # the truth, which serves only to report the error
