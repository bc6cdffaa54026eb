# source-2d.csv holds the final state at 4,000 random points, with noise of standard deviation 2e-5.
# It was computed by another scheme on a finer mesh than the inversion's.
domain: [[0, 1], [0, 1]]
time: 1
alpha: 0.5
diffusion: 1 + x*y/2
unknown: source
source: exp(-40*((x - 0.35)^2 + (y - 0.6)^2)) + 0.6*exp(-60*((x - 0.7)^2 + (y - 0.3)^2)) # the truth
