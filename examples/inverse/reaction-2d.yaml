# reaction-2d.csv holds the outward flux at 40 boundary points and 3 times for each experiment, with noise of standard
# deviation 1e-3. It was computed by l1 with 200 graded steps and P2 triangles on 48 x 48 cells.
domain: [[0, 1], [0, 1]]
time: 1
alpha: 0.5
experiments:
  - boundary: { all: { dirichlet: t^2 * exp(2*x - 1) * cos(2*y - 1) } }
  - boundary: { all: { dirichlet: t^2 * exp(1 - 2*y) * cos(2*x - 1) } }
  - boundary: { all: { dirichlet: t^2 * (2*x - 1) * (2*y - 1) } }
unknown: reaction
reaction: 2 + 3*exp(-6*((x - 0.7)^2 + (y - 0.4)^2)) # the truth, which serves only to report the error
