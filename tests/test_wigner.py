"""Invariants, Wigner coefficients and Clebsch–Gordan coefficients."""

import math
from itertools import product

import numpy
import pytest
import sympy
from sympy.physics.wigner import clebsch_gordan

from qalgebra import QalgebraError, gl, q, qint, symbols
from qalgebra.modules import measured
from qalgebra.modules.cut import cut_module
from qalgebra.modules.sparse import SparseMatrix


def vector_weight(n, pseudo):
    return (0,) * (n - 1) + (-1,) if pseudo else (1,) + (0,) * (n - 1)


@pytest.mark.parametrize("weight", [(4,), (0, 0), (2, -1), (1, 1, 0), (3, 1, 0), (1, 0, 0, -1)])
@pytest.mark.parametrize("pseudo", [False, True])
def test_wigner_coefficients_agree_with_the_tensor_product(weight, pseudo):
    U = gl(len(weight))
    cut = cut_module(U, weight)
    for inside in measured.summands(cut, pseudo).values():
        for target, source, i in product(inside.vectors, cut.patterns, range(1, U.n + 1)):
            assert U.wigner(source, i, target, pseudo=pseudo) == measured.wigner(
                cut, source, i, target, pseudo
            )


@pytest.mark.parametrize("weight", [(0, 0), (2, -1), (1, 1, 0), (3, 1, 0), (1, 0, 0, -1)])
@pytest.mark.parametrize("tilde", [False, True])
def test_invariants_agree_with_the_matrices(weight, tilde):
    U, n = gl(len(weight)), len(weight)
    V, A = U.module(weight), U.Atilde if tilde else U.A

    def diagonal(quantity, *indices, copies=1):
        values = [getattr(U.invariants(weight, p[1]), quantity)(*indices, tilde=tilde) for p in V.patterns]
        return SparseMatrix.diagonal(values * copies)

    assert V.matrix((U.Ctilde if tilde else U.C)[2]) == U.invariants(weight).casimir(2, tilde=tilde)
    column = SparseMatrix.from_blocks([[V.matrix(A[i, n])] for i in range(1, n)])
    row = SparseMatrix.from_blocks([[V.matrix(A[n, i]) for i in range(1, n)]])
    inner, size = (n - 1) * V.dim, n * V.dim
    upper = SparseMatrix(size, [{j: q**0} for j in range(inner)])
    lower = SparseMatrix(size, [{j: q**0} for j in range(inner, size)])
    P = {k: V.projector(k, tilde=tilde) for k in range(1, n + 1)}
    for k in P:
        assert lower.T @ P[k] @ lower == diagonal("omega", k)
    for r in range(1, n):
        P0 = V.projector(r, tilde=tilde, rank=n - 1)
        assert row @ P0 @ column == diagonal("gamma", r)
        assert P0 @ column @ row @ P0 == diagonal("mu", r, copies=n - 1) @ P0
        for k in P:
            assert P0 @ upper.T @ P[k] @ upper @ P0 == diagonal("omega", k, r, copies=n - 1) @ P0


def test_symbolic_weights():
    a, b, c, x, y = symbols("a b c x y")
    U = gl(3)
    on = U.invariants((a, b, c), (x, y))
    for tilde in (False, True):
        assert sum(on.omega(k, tilde=tilde) for k in (1, 2, 3)) == 1
        assert sum(on.omega(k, 2, tilde=tilde) for k in (1, 2, 3)) == 1
    assert on.root(2) == (1 - q ** (-2 * b - 2)) / (q - 1 / q)
    assert on.root(2, bar=True) == (1 - q ** (2 * b - 2)) / (q - 1 / q)
    coefficient = U.reduced_wigner(((a, b, c), (x, y)), ((a, b + 1, c), (x + 1, y)))
    assert coefficient**2 == on.omega(2, 1, tilde=True)
    values = dict(zip(sympy.symbols("a b c x y q"), (7, 3, 0, 5, 1, 0.7), strict=True))
    expected = U.reduced_wigner("7,3,0;5,1", "7,4,0;6,1", q=0.7)
    assert float(coefficient.to_sympy().subs(values)) == pytest.approx(expected)
    assert gl(2).matrix_element(((a, b), (x,)), "e[1]*f[1]", ((a, b), (x,))) == qint(x - b) * qint(a - x + 1)
    P = gl(2).invariants((a, b)).projector(1)
    assert all(gl(2).verma((a, b)).act((P * P - P)[i, j], "f[1]") == 0 for i in (1, 2) for j in (1, 2))


def test_what_is_forbidden_is_zero():
    U = gl(3)
    for value in (None, 1, 0.7):
        assert U.wigner("0,0,0;0,0;0", 3, "0,1,0;0,0;0", q=value) == 0
        assert U.wigner("2,1,0;2,0;1", 1, "3,1,0;2,0;1", q=value) == 0
        assert U.wigner("2,1,0;2,0;1", 3, "3,1,0;3,0;1", q=value) == 0
        assert U.reduced_wigner("0,0,0;0,0", "1,0,0;0,1", q=value) == 0
        assert U.matrix_element("0,0,0;0,0;0", "f[2]", "0,0,0;-1,0;0", q=value) == 0
        on = U.invariants((0, 0, 0), (0, 0), q=value)
        assert (on.mu(1), on.omega(1, 1), on.has_projector(1), on.omega(3, 2)) == (0, 0, False, 1)


@pytest.mark.parametrize(
    "text", ["Eprime[3,1]", "A[3,2]", "A[2,3]", "Atilde[3,2]", "Atilde[1,2]", "A[3,1]", "C[1]"]
)
def test_single_elements_agree_with_the_matrix(text):
    U = gl(3)
    V, x = U.module((3, 1, 0)), U(text)
    matrix = U.module((3, 1, 0), orthonormal=True)._in_form(V.matrix(x))
    for (i, target), (j, source) in product(enumerate(V.patterns), repeat=2):
        assert U.matrix_element(source, x, target) == matrix[i, j]
    (i, j), entry = next(matrix.items())
    assert U.matrix_element(V.patterns[j], x, V.patterns[i], q=1) == pytest.approx(entry.at(1))


def test_one_coefficient_of_a_huge_module():
    U, N = gl(2), 10**12
    source, target = ((3 * N, 0), (N - 1,)), ((3 * N + 1, 0), (N,))
    assert U.wigner(source, 1, target, q=1) == pytest.approx(math.sqrt(1 / 3))
    assert U.wigner(source, 1, target, q=10) == 1
    assert str(U.wigner(source, 1, target)).endswith(f"sqrt(qint({N})/qint({3 * N + 1}))")
    raised = ((3 * N, 0), (N,))
    assert U.matrix_element(source, "Atilde[2,1]", raised).at(1) == pytest.approx(math.sqrt(2) * N)
    assert U.invariants((N, 0), q=1).casimir(2) == pytest.approx(N * (N + 1))


def cartan_pattern(j, m):
    """Spins are doubled."""
    return (j, 0), ((j + m) // 2,)


def racah(j1, m1, j2, m2, j, x):
    """The closed q-formula, for the coproduct e ⊗ x^(h/2) + x^(−h/2) ⊗ e."""

    def fact(k):
        return math.prod((x**i - x**-i) / (x - 1 / x) for i in range(1, round(k) + 1))

    m = m1 + m2
    triangle = fact(j1 + j2 - j) * fact(j1 - j2 + j) * fact(j2 - j1 + j) / fact(j1 + j2 + j + 1)
    sides = math.prod(fact(a + b) * fact(a - b) for a, b in ((j1, m1), (j2, m2), (j, m)))
    total = 0
    for z in range(20):
        below = (z, j1 + j2 - j - z, j1 - m1 - z, j2 + m2 - z, j - j2 + m1 + z, j - j1 - m2 + z)
        if min(below) >= 0:
            total += (-1) ** z * x ** (-z * (j1 + j2 + j + 1)) / math.prod(map(fact, below))
    power = (j1 + j2 - j) * (j1 + j2 + j + 1) / 2 + j1 * m2 - j2 * m1
    return x**power * math.sqrt(triangle * sides * fact(2 * j + 1) / fact(2 * j)) * total


@pytest.mark.parametrize(("first", "second"), [(1, 1), (1, 4), (4, 3), (2, 0)])
def test_rank_two_has_the_known_coefficients(first, second):
    U = gl(2)
    usual, papers = (U.clebsch_gordan((first, 0), (second, 0), phase=p) for p in ("condon-shortley", "paper"))
    for (target, _), a, b in product(usual.targets, range(first + 1), range(second + 1)):
        (high, low), (entry,) = target
        patterns = ((first, 0), (a,)), ((second, 0), (b,)), target
        value = usual(*patterns)
        assert papers(*patterns) == (-1) ** low * value
        if a + b != entry:
            assert value == 0
            continue
        j1, m1, j2, m2, j = (
            sympy.Rational(k, 2) for k in (first, 2 * a - first, second, 2 * b - second, high - low)
        )
        assert value.at(1) == pytest.approx(float(clebsch_gordan(j1, j2, j, m1, m2, m1 + m2)))
        assert value.at(0.7) == pytest.approx(racah(*map(float, (j1, m1, j2, m2, j)), 1 / 0.7))


@pytest.mark.parametrize(("first", "second"), [((2, 1, 0), (1, 0, -1)), ((1, 1, 0, 0), (1, 0, 0, -1))])
def test_coefficients_are_orthonormal_and_intertwine(first, second):
    U = gl(len(first))
    coupling = U.clebsch_gordan(first, second)
    C, T = coupling.matrix(), U.module(first, orthonormal=True).tensor(U.module(second, orthonormal=True))
    assert C.T @ C == 1
    start = 0
    for weight, count in coupling.multiplicities.items():
        V = U.module(weight, orthonormal=True)
        for _ in range(count):
            part = C @ SparseMatrix(T.dim, [{start + j: q**0} for j in range(V.dim)])
            assert all(T.matrix(U.e[i]) @ part == part @ V.matrix(U.e[i]) for i in range(1, U.n))
            start += V.dim
    numeric = U.clebsch_gordan(first, second, q=10).matrix().toarray()
    assert numpy.allclose(numeric @ numeric.T, numpy.eye(T.dim))


def test_the_rule_for_copies():
    """Copy 1 is the projection of the first product vector that has one. Copy 2 is orthogonal to it."""
    coupling = gl(3).clebsch_gordan((2, 1, 0), (1, 0, -1), q=0.7)
    top = "2,1,0;2,1;2"
    early, late = (
        [coupling(top, second, top, copy) for copy in (1, 2)] for second in ("1,0,-1;1,-1;0", "1,0,-1;0,0;0")
    )
    assert early[0] > 0 == early[1]
    assert late[1] > 0


@pytest.mark.parametrize("pseudo", [False, True])
def test_the_two_phases_against_the_wigner_coefficients(pseudo):
    U, weight = gl(3), (3, 1, 0)
    small = U.module(vector_weight(3, pseudo))
    usual = U.clebsch_gordan(small.highest_weight, weight)
    for first, source, (target, _), value in U.clebsch_gordan(
        small.highest_weight, weight, phase="paper"
    ).items():
        i = [abs(x) for x in small.weights[small.index(first)]].index(1) + 1
        k = [x != y for x, y in zip(weight, target[0], strict=True)].index(True) + 1
        assert value == (-1) ** ((3 - i) * pseudo) * U.wigner(source, i, target, pseudo=pseudo)
        assert usual(first, source, target) == (1 if pseudo else (-1) ** (k - 1)) * value


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda U: U.wigner("1,0;2", 1, "2,0;2"), "not a branch"),
        (lambda U: U.wigner("1,0;1", 3, "2,0;2"), "outside 1..2"),
        (lambda U: U.wigner("1,0;1", 1, "2,0"), "expected rows of 2, 1"),
        (lambda U: U.invariants((1, 0)).omega(1), "depends on a branch"),
        (lambda U: U.invariants((1, 0), (0,)).mu(2), "outside 1..1"),
        (lambda U: U.invariants((symbols("a") ** 2, 0)), "linear"),
        (lambda U: U.invariants((symbols("a"), 0), q=2).qdim, "symbol a"),
        (lambda U: U.matrix_element("1,0;1", "e[1] ox 1", "1,0;1"), "needs an element"),
        (lambda U: U.clebsch_gordan((300, 0), (300, 0)), "past the limit"),
        (lambda U: list(U.clebsch_gordan((100, 0), (100, 0)).items()), "past the limit"),
        (lambda U: U.clebsch_gordan((1, 0), (1, 0), phase="mine"), "the phase is"),
        (lambda U: U.clebsch_gordan((1, 0), (1, 0))("1,0;1", "1,0;1", "2,0;2", 2), "no copy 2"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(QalgebraError, match=message):
        action(gl(2))
