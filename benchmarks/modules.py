"""Times the modules. Run it as `python benchmarks/modules.py`."""

import time
from functools import partial
from itertools import product

from qalgebra import gl


def all_generators(weight, **form):
    """Builds the module and the matrix of every E[i,j]."""
    U = gl(len(weight))
    V = U.module(weight, **form)
    entries = sum(V.matrix(U.E[i, j]).nnz for i, j in product(range(1, U.n + 1), repeat=2))
    return f"dimension {V.dim:,}, {entries:,} entries"


def one_coefficient(**form):
    N = 10**9
    source = ((4 * N, 2 * N, 0), (3 * N, N), (2 * N,))
    target = ((4 * N + 1, 2 * N, 0), (3 * N + 1, N), (2 * N + 1,))
    assert gl(3).wigner(source, 1, target, **form)
    return "entries near 10^9"


def clebsch_gordan(first, second):
    return f"{gl(len(first)).clebsch_gordan(first, second).matrix().nnz:,} coefficients"


WORKLOADS = {
    "numeric V(42,21,0)": partial(all_generators, (42, 21, 0), q=0.7),
    "numeric V(92,46,0)": partial(all_generators, (92, 46, 0), q=0.7),
    "numeric V(11,7,3,0)": partial(all_generators, (11, 7, 3, 0), q=0.7),
    "numeric V(6,4,2,1,0)": partial(all_generators, (6, 4, 2, 1, 0), q=0.7),
    "exact V(18,9,0)": partial(all_generators, (18, 9, 0)),
    "exact V(7,4,2,0)": partial(all_generators, (7, 4, 2, 0)),
    "exact V(999,0)": partial(all_generators, (999, 0)),
    "orthonormal V(18,9,0)": partial(all_generators, (18, 9, 0), orthonormal=True),
    "orthonormal V(7,4,2,0)": partial(all_generators, (7, 4, 2, 0), orthonormal=True),
    "one Wigner coefficient, exact": one_coefficient,
    "one Wigner coefficient, numeric": partial(one_coefficient, q=1.0001),
    "Clebsch-Gordan V(4,2,0) x V(2,1,0)": partial(clebsch_gordan, (4, 2, 0), (2, 1, 0)),
}


def main():
    all_generators((1, 0), q=2)  # imports are not timed
    for name, work in WORKLOADS.items():
        started = time.process_time()
        size = work()
        print(f"{name:36} {time.process_time() - started:8.3f} s  {size}", flush=True)


if __name__ == "__main__":
    main()
