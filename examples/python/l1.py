"""The L1 scheme for D^alpha u = u_xx + f on (0, 1), in plain Python, as a program for `subdiff converge --exec`.

    python3 l1.py STEPS           prints the largest error at t = 1
    python3 l1.py STEPS OUT.csv   writes the solution at t = 1 instead

It solves quadratic.yaml. That solution is quadratic in x, so the differences in space add no error.
"""

import sys
from math import gamma

ALPHA = 0.5
CELLS = 8


def exact(x, t):
    return (1 + t**2) * x * (1 - x)


def source(x, t):
    return 2 * t ** (2 - ALPHA) / gamma(3 - ALPHA) * x * (1 - x) + 2 * (1 + t**2)


def tridiagonal(diagonal, beside, right):
    """Solves a system with constant diagonals."""
    pivots, values = [diagonal], [right[0]]
    for entry in right[1:]:
        values.append(entry - beside * values[-1] / pivots[-1])
        pivots.append(diagonal - beside**2 / pivots[-1])
    solution = [0.0]
    for pivot, value in zip(reversed(pivots), reversed(values)):
        solution.append((value - beside * solution[-1]) / pivot)
    return solution[:0:-1]


def solve(nodes, steps):
    tau = 1 / steps
    weight = [((k + 1) ** (1 - ALPHA) - k ** (1 - ALPHA)) / (gamma(2 - ALPHA) * tau**ALPHA) for k in range(steps + 1)]
    u = [[exact(x, 0) for x in nodes]]
    for n in range(1, steps + 1):
        right = []
        for i, x in enumerate(nodes):
            memory = sum(weight[n - j] * (u[j][i] - u[j - 1][i]) for j in range(1, n))
            right.append(source(x, n * tau) + weight[0] * u[-1][i] - memory)
        u.append(tridiagonal(weight[0] + 2 * CELLS**2, -(CELLS**2), right))
    return u[-1]


if __name__ == "__main__":
    inner = [i / CELLS for i in range(1, CELLS)]
    final = solve(inner, int(sys.argv[1]))
    if len(sys.argv) > 2:
        with open(sys.argv[2], "w") as out:
            out.write("x,u\n" + "".join(f"{x!r},{u!r}\n" for x, u in zip(inner, final)))
    else:
        print("error:", max(abs(u - exact(x, 1)) for x, u in zip(inner, final)))
