"""Times heyoka on the problems of `cargo bench --bench orbits`, and measures its errors.

Errors are against tests/data/flow.csv, which `--write-truth` makes with heyoka in 113-bit
arithmetic. Needs numpy and heyoka (`pip install --only-binary :all: heyoka`).
"""

import argparse
import csv
import statistics
import time
from pathlib import Path

import heyoka as hy
import numpy as np

MU = 0.01215058560962404
TRUTH = Path(__file__).resolve().parents[2] / "tests/data/flow.csv"
# x, z, vy and the period, from `halokeep orbit find`.
CASES = {
    "halo": (1.17149465337248, -0.08851592741364, -0.18930413017208, 3.348),
    "nrho": (1.02202821345949, -0.18210140132085, -0.10327095132397, 1.511199434655),
}
# The Lyapunov orbit from which the L2 halos branch: x, z, vy and the half period.
BIFURCATION = (1.18089856009743, 0.0, -0.15585625239840, 1.70776544658113)
MEMBERS, STEP = 100, 0.00412
FREE, VANISHING = [0, 2, 4], [1, 3, 5]


def equations(number=float):
    """The motion and its variations, with their common terms shared by hand."""
    x, y, z, vx, vy, vz = hy.make_vars("x", "y", "z", "vx", "vy", "vz")
    mu, one = hy.expression(number(MU)), hy.expression(number(1))
    dx = [x + mu, x + mu - one]
    across = y * y + z * z
    squares = [d * d + across for d in dx]
    p = [m * s**-1.5 for m, s in zip([one - mu, mu], squares)]
    q = [3.0 * pull / s for pull, s in zip(p, squares)]
    pull, q_sum, qx = p[0] + p[1], q[0] + q[1], [q[0] * dx[0], q[1] * dx[1]]
    qx_sum, qy = qx[0] + qx[1], q_sum * y
    xx = 1.0 - pull + qx[0] * dx[0] + qx[1] * dx[1]
    xy, xz, yz = qx_sum * y, qx_sum * z, qy * z
    hessian = [[xx, xy, xz], [xy, 1.0 - pull + qy * y, yz], [xz, yz, q_sum * z * z - pull]]
    system = [(x, vx), (y, vy), (z, vz)]
    system += [(vx, x + 2.0 * vy - p[0] * dx[0] - p[1] * dx[1]), (vy, y - 2.0 * vx - pull * y), (vz, -pull * z)]
    phi = [[hy.expression(f"phi_{i}_{j}") for j in range(6)] for i in range(6)]
    system += [(phi[i][j], phi[i + 3][j]) for i in range(3) for j in range(6)]
    for i in range(3):
        for j in range(6):
            coriolis = [[2.0 * phi[4][j]], [-2.0 * phi[3][j]], []][i]
            system.append((phi[i + 3][j], hy.sum([hessian[i][k] * phi[k][j] for k in range(3)] + coriolis)))
    return system


def start(x, z, vy):
    return np.concatenate([[x, 0.0, z, 0.0, vy, 0.0], np.eye(6).ravel()])


def propagate(integrator, first, duration):
    integrator.time = duration * 0
    integrator.state[:] = first
    integrator.propagate_until(duration)
    return integrator.state


def write_truth():
    quad = hy.real128
    integrator = hy.taylor_adaptive(equations(quad), np.zeros(42, dtype=quad), fp_type=quad, compact_mode=True)
    header = ["name", "x0", "z0", "vy0", "duration", "x", "y", "z", "vx", "vy", "vz"]
    lines = [header + [f"phi{i}{j}" for i in range(6) for j in range(6)]]
    for name, case in CASES.items():
        end = propagate(integrator, start(*case[:3]).astype(quad), quad(case[3]))
        lines.append([name] + [repr(float(value)) for value in [*case, *end]])
    TRUTH.write_text("".join(",".join(line) + "\n" for line in lines), encoding="utf-8")


def median_ms(work, repeats):
    times = []
    for _ in range(repeats):
        before = time.perf_counter()
        work()
        times.append(time.perf_counter() - before)
    return 1e3 * statistics.median(times)


def rates(state):
    """The rates of y, vx and vz."""
    x, y, z, _, vy, _ = state.tolist()
    dx = (x + MU, x + MU - 1.0)
    p = [m * (d * d + y * y + z * z) ** -1.5 for m, d in zip((1.0 - MU, MU), dx)]
    return vy, x + 2.0 * vy - p[0] * dx[0] - p[1] * dx[1], -(p[0] + p[1]) * z


def family(integrator):
    """Pseudo-arclength continuation in (x, z, vy) and the half period, with each member's eigenvalues."""
    point, tangent, members = np.array(BIFURCATION), np.array([0.0, -1.0, 0.0, 0.0]), []
    jacobian, first, pick = np.zeros((4, 4)), start(0.0, 0.0, 0.0), np.ix_(VANISHING, FREE)
    bend = np.zeros(4)
    for _ in range(MEMBERS):
        point, last_tangent = point + STEP * (tangent + 0.5 * bend), tangent
        jacobian[3, :3] = tangent[:3]
        for _ in range(10):
            first[FREE] = point[:3]
            end = propagate(integrator, first, point[3])
            jacobian[:3, :3], jacobian[:3, 3] = end[6:].reshape(6, 6)[pick], rates(end[:6])
            step = np.linalg.solve(jacobian, [-end[1], -end[3], -end[5], 0.0])
            point += step
            # Convergence is quadratic, so what a step this small leaves is below the tolerance.
            if np.abs(step).max() < 1e-8:
                break
        else:
            raise RuntimeError("Newton's method did not converge")
        tangent = np.linalg.solve(jacobian, [0.0, 0.0, 0.0, 1.0])
        tangent /= np.linalg.norm(tangent[:3])
        first[FREE], bend = point[:3], tangent - last_tangent
        end = propagate(integrator, first, 2.0 * point[3])
        members.append((point, np.linalg.norm(end[:6] - first[:6]), np.linalg.eigvals(end[6:].reshape(6, 6))))
    return members


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write-truth", action="store_true", help=f"remake {TRUTH.name} and stop")
    if parser.parse_args().write_truth:
        return write_truth()
    with TRUTH.open(encoding="utf-8") as file:
        truth = {row[0]: np.array(row[1:], dtype=float) for row in list(csv.reader(file))[1:]}
    print(f"heyoka {hy.__version__}, compilation not counted\n")
    print("| work | tolerance | median ms | state error | relative STM error |\n|---|---|---|---|---|")
    for tolerance in [1e-12, 1e-14]:
        integrator = hy.taylor_adaptive(equations(), np.zeros(42), tol=tolerance, fast_math=True)
        for name, row in truth.items():
            first, duration, wanted = start(*row[:3]), row[3], row[4:]
            time_ms = median_ms(lambda: propagate(integrator, first, duration), 1001)
            error = integrator.state - wanted
            errors = np.linalg.norm(error[:6]), np.linalg.norm(error[6:]) / np.linalg.norm(wanted[6:])
            print(f"| {name} | {tolerance:.0e} | {time_ms:.4f} | {errors[0]:.1e} | {errors[1]:.1e} |")
        members, time_ms = family(integrator), median_ms(lambda: family(integrator), 11)
        closure, period = max(member[1] for member in members), 2.0 * members[-1][0][3]
        print(f"| {MEMBERS} members, to period {period:.6f} | {tolerance:.0e} | {time_ms:.1f} | {closure:.1e} | |")


if __name__ == "__main__":
    main()
