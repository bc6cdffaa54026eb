# alpha.csv holds u at the sensor at 100 times, with noise of standard deviation 2e-3.
# It was computed by l1 with 8000 graded steps and finite differences on 400 cells.
domain: [[0, 1]]
time: 2
diffusion: 0.1 * (1 + x)
initial: 4*x*(1 - x)
sensor: [0.5]
unknown: alpha
alpha: 0.63 # the truth, which serves only to report the error
