# diffusion-of-time.csv holds u at the sensor at 200 times, with noise of standard deviation 1e-4.
# It was computed by l1 with 8000 graded steps and finite differences on 400 cells.
domain: [[0, 1]]
time: 1
alpha: 0.8
initial: sin(pi*x)
source: x
sensor: [0.4]
unknown: diffusion-of-time
diffusion: 0.2 + 0.1*sin(6*t) # the truth, which serves only to report the error
