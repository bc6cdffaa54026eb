# reaction.csv holds the outward flux at both ends at 40 times for each experiment, with noise of standard deviation 1e-4.
# It was computed by l1 with 4000 graded steps and finite differences on 1600 cells.
domain: [[0, 1]]
time: 1
alpha: 0.7
diffusion: 0.2
experiments:
  - boundary: { left: { dirichlet: t } }
  - boundary: { right: { dirichlet: t } }
unknown: reaction
reaction: 1 + x + sin(pi*x) # the truth, which serves only to report the error
