# diffusion.csv holds the final state at 200 random points, with noise of standard deviation 2e-5.
# It was computed by l1 with 2000 graded steps and finite differences on 1600 cells.
domain: [[0, 1]]
time: 1
alpha: 0.5
initial: x*(1 - x)
source: 1
unknown: diffusion
diffusion: 1 + 0.5*sin(2*pi*x) # the truth, which serves only to report the error
