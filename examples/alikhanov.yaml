# A strong singularity. With --scheme alikhanov, order 2 needs the grading 2/alpha = 10.
domain: [[0, pi]]
time: 1
alpha: 0.2
exact: (1 + t^alpha + t^3) * sin(x)
