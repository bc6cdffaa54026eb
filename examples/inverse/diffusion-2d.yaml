# diffusion-2d.csv holds the final state at 800 random points, with noise of standard deviation 5e-5.
# It was computed by l1 with 200 graded steps and P2 triangles on 48 x 48 cells.
domain: [[0, 1], [0, 1]]
time: 2
alpha: 0.75
source: 1
unknown: diffusion
diffusion: 1 + 0.5*exp(-15*((x - 0.35)^2 + (y - 0.6)^2)) # the truth, which serves only to report the error
