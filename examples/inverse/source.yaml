# source.csv holds the exact final state at 150 random points, with noise of standard deviation 2e-4.
domain: [[0, 1]]
time: 1
alpha: 0.5
unknown: source
source: sin(pi*x) + 0.5*sin(3*pi*x) # the truth, which serves only to report the error
