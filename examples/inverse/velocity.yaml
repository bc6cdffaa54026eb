# velocity.csv holds the exact final state at 99 equally spaced points, with noise of standard deviation 5e-4.
domain: [[0, pi]]
time: 0.5
alpha: 1.5
unknown: velocity
velocity: min(x, pi - x) # the truth, which serves only to report the error
