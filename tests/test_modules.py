"""Gelfand–Tsetlin modules in their three forms, and what is built from them."""

import math
import pickle
from fractions import Fraction
from itertools import permutations, product

import mpmath
import networkx
import numpy
import pytest
import sympy

from qalgebra import AlgebraError, LimitError, QalgebraError, gl, limits, q, qfact, qint, symbols, tensor
from qalgebra.modules.cut import cut_module
from qalgebra.modules.sparse import SparseMatrix
from qalgebra.modules.surds import square_root

WEIGHTS = [(3,), (0, 0), (2, -1), (1, 1, 0), (-1, -1, -3), (3, 1, 0), (2, 1, 1, 0), (1, 1, 0, 0, 0)]
FORMS = [{}, {"orthonormal": True}, {"q": 0.7}]


def dense(matrix):
    return (matrix.at(0.7) if isinstance(matrix, SparseMatrix) else matrix).toarray()


def same(x, y):
    return (
        x == y if isinstance(x, SparseMatrix) else numpy.allclose(dense(x), dense(y), rtol=1e-10, atol=1e-10)
    )


def close(x, y):
    """Entry by entry, however small."""
    return numpy.allclose(x.toarray(), y.toarray(), rtol=1e-10, atol=0)


@pytest.mark.parametrize("weight", WEIGHTS)
def test_the_relations_hold(weight):
    V = gl(len(weight)).module(weight)
    for module in (V, V.dual(), V.tensor(V.algebra.module((1,) + (0,) * (len(weight) - 1)))):
        assert [name for name, image in module._action.relation_images() if image] == []


@pytest.mark.parametrize("weight", WEIGHTS)
def test_counts(weight):
    U = gl(len(weight))
    V = U.module(weight)
    assert len(set(V.patterns)) == V.dim == sum(V.multiplicities.values())
    assert V.weights[0] == weight
    assert pickle.loads(pickle.dumps(V)) == V != U.module(weight, q=2)
    assert all(
        V.multiplicities[turned] == k for w, k in V.multiplicities.items() for turned in permutations(w)
    )
    assert V.qdim == V.matrix("q^sum(2*rho(i)*E[i,i] for i in 1..n)").trace() == V.dual().qdim
    assert [V.index(pattern) for pattern in V.patterns] == list(range(V.dim))
    if U.n > 1:
        assert sum(gl(U.n - 1).module(branch).dim for branch in V.branches) == V.dim
        graph = V.branching_graph()
        ends = [row for row, rank in graph.nodes(data="rank") if rank == 1]
        assert {tuple(path) for path in networkx.all_simple_paths(graph, weight, ends)} == set(V.patterns)
    f = {i: V.matrix(U.f[i]) for i in range(1, U.n)}
    edges = {(V.weights[b], V.weights[a], i) for i in f for (a, b), _ in f[i].items()}
    assert set(V.weight_graph().edges(data="i")) == edges


@pytest.mark.parametrize("weight", [(2, -1), (3, 1, 0), (2, 1, 1, 0)])
def test_closed_formulas_agree_with_a_module_cut_from_tensor_powers(weight):
    U = gl(len(weight))
    V, cut = U.module(weight, orthonormal=True), cut_module(U, weight)
    lengths = SparseMatrix.diagonal(square_root(cut._squared_length(j)) for j in range(V.dim))
    for i, j in product(range(1, U.n + 1), repeat=2):
        for x in [U.E[i, j], U.A[i, j], U.Etilde[i, j] if i == j else U.Eprime[i, j]]:
            assert V.matrix(x) @ lengths == lengths @ cut.matrix(x), x
            assert V.matrix(x.star()) == V.matrix(x).T


@pytest.mark.parametrize("form", FORMS)
def test_elements_tensors_and_matrices(form):
    U = gl(3)
    V, W = U.module((2, 1, 0), **form), U.module((0, 0, -1), **form)
    x, y = U("E[1,3]*K[1] + q*E[2,2]"), U("Eprime[3,1]*e[2] - 1/qint(2)")
    assert same(V.matrix(x * y), V.matrix(x) @ V.matrix(y))
    assert same(V.matrix(x.coproduct(), W), V.tensor(W).matrix(x))
    assert same(W.matrix(y.coproduct().coproduct(1)), W.tensor(W, W).matrix(y))
    assert same(V.dual().matrix(x), V.matrix(x.antipode()).T)
    assert same(W.matrix(U.A**2), W.matrix(U.A) @ W.matrix(U.A))
    assert numpy.allclose(
        dense(V.matrix(tensor(x, y), W)), numpy.kron(dense(V.matrix(x)), dense(W.matrix(y)))
    )
    assert numpy.allclose(dense(V.matrix(U.A))[8:16, :8], dense(V.matrix(U.A[2, 1])))
    assert same(pickle.loads(pickle.dumps(V.dual())).matrix(x), V.dual().matrix(x))


def test_the_vector_module_is_that_of_the_rule_file():
    U = gl(3)
    x = U("E[1,3]*f[2] + K[1]*Eprime[3,1]")
    assert U.module((1, 0, 0)).representation(x) == U.pi(x)


@pytest.mark.parametrize("value", [1, 1 + 1e-12, 1 - 1e-9, 0.1, 10])
def test_numeric_matrices_keep_every_entry(value):
    U = gl(3)
    exact, numeric = U.module((3, 0, -1), orthonormal=True), U.module((3, 0, -1), q=value)
    for x in ["E[1,3]", "Eprime[3,1]", "e[2]*f[2]", "Atilde[3,2]", "C[2]", "qint(h[1])*f[1]"]:
        assert close(numeric.matrix(x), exact.matrix(x).at(value)), x


def test_the_classical_limit():
    U = gl(3)
    V = U.module((3, 1, 0), q=1)
    E = {(i, j): V.matrix(U.E[i, j]) for i, j in product((1, 2, 3), repeat=2)}
    for (i, j), (k, l) in product(E, repeat=2):
        assert same(E[i, j] @ E[k, l] - E[k, l] @ E[i, j], (j == k) * E[i, l] - (i == l) * E[k, j])
        assert same(V.matrix(U.A[i, j]), E[i, j])
    assert V.qdim == 15
    with pytest.raises(AlgebraError, match="pole at q = 1"):
        V.matrix("e[1]/(q - 1)")


@pytest.mark.parametrize(("top", "value"), [(600, 10), (600, 0.1), (2000, 1 + 1e-12)])
def test_large_weights(top, value):
    with mpmath.workdps(60):
        x = mpmath.mpf(value)
        number = [(x**k - x**-k) / (x - 1 / x) for k in range(top + 2)]
        expected = [float(mpmath.sqrt(number[k] * number[top + 1 - k])) for k in range(1, top + 1)]
    assert numpy.allclose(
        gl(2).module((top, 0), q=value).matrix("e[1]").diagonal(1), expected, rtol=1e-12, atol=0
    )


def test_a_product_on_a_module_too_large_for_exact_matrices(monkeypatch):
    monkeypatch.setattr(limits, "scalar_bits", 10**6)
    diagonal = gl(2).module((200, 0), q=1).matrix("e[1]*f[1]").diagonal()
    assert numpy.allclose(diagonal, [(k + 1) * (200 - k) for k in range(201)], atol=0)
    with pytest.raises(LimitError):
        gl(2).module((200, 0)).matrix("e[1]")


def test_a_result_past_the_floats_is_refused():
    with pytest.raises(LimitError, match="does not fit a float"):
        gl(2).module((700, 0), q=10).matrix("e[1]")
    with pytest.raises(LimitError, match="does not fit a float"):
        _ = gl(2).module((700, 0), q=10).qdim


@pytest.mark.parametrize("form", FORMS)
def test_decomposition(form):
    U = gl(3)
    V = U.module((2, 1, 0), **form)
    T = V.tensor(U.module((1, 0, -1), **form))
    assert T.decompose() == {(3, 1, -1): 1, (3, 0, 0): 1, (2, 2, -1): 1, (2, 1, 0): 2, (1, 1, 1): 1}
    assert V.dual().decompose() == {(0, -1, -2): 1}
    for weight, vectors in T.highest_weight_vectors().items():
        assert vectors.shape == (64, T.decompose()[weight])
        assert numpy.linalg.matrix_rank(dense(vectors)) == vectors.shape[1]
        assert all(same(T.matrix(U.e[i]) @ vectors, 0 * vectors) for i in (1, 2))
        assert same(T.matrix(U.E[1, 1]) @ vectors, weight[0] * vectors)
        assert not form or numpy.allclose(dense(vectors.T @ vectors), numpy.eye(vectors.shape[1]))


@pytest.mark.parametrize("form", FORMS)
def test_r_and_the_braiding(form):
    U = gl(3)
    V, W = U.module((2, 1, 0), **form), U.module((0, 0, -2), **form)
    for x in (U.e[1], U.e[2], U.f[1], U.f[2]):
        assert same(V.R(W) @ V.matrix(x.coproduct(), W), V.matrix(x.coproduct(opposite=True), W) @ V.R(W))
        assert same(V.braiding(W) @ V.tensor(W).matrix(x), W.tensor(V).matrix(x) @ V.braiding(W))
    assert same(V.R(W), V.matrix("R", W))
    assert same(U.module((1, 0, 0), **form).R(W), W.matrix(U.L))


def test_the_braid_relation():
    V = gl(2).module((2, 0)).dual()
    first, second = V.braiding().kron(V.matrix(1)), V.matrix(1).kron(V.braiding())
    assert first @ second @ first == second @ first @ second != first @ first @ second


def test_projectors_and_shift_components():
    U = gl(3)
    V, on = U.module((2, 1, 0)), U.invariants((2, 1, 0))
    for r, tilde in product((1, 2, 3), (False, True)):
        P = V.projector(r, tilde=tilde)
        assert V.matrix(U.Atilde if tilde else U.A) @ P == on.root(r, tilde=tilde) * P
        assert P.rank() == {1: 15, 2: 6, 3: 3}[r if tilde else 4 - r]
        assert V.matrix(on.projector(r, tilde=tilde)) == P
    operators = {
        "vector": [U.Atilde[3, i] for i in (1, 2)],
        "dual-vector": [U.Atilde[i, 3] for i in (1, 2)],
        "pseudo-vector": [U.A[3, i] for i in (1, 2)],
        "dual-pseudo-vector": [U.A[i, 3] for i in (1, 2)],
    }
    for (kind, operator), branch, r in product(operators.items(), V.branches, (1, 2)):
        inside = SparseMatrix.diagonal(int(pattern[1] == branch) for pattern in V.patterns)
        parts = U.invariants((2, 1, 0), branch).shift_component(operator, r, kind=kind)
        for part, x in zip(parts, operator, strict=True):
            expected = V.shift_component(x, r, lowering=kind in ("dual-vector", "pseudo-vector"))
            assert V.matrix(part) @ inside == expected @ inside


def test_verma_modules():
    a, b = symbols("a b")
    U = gl(2)
    M = U.verma((a, b))
    assert M.shapovalov((3,)) == qfact(3) * math.prod(qint(a - b - k) for k in range(3))
    assert M.act(U.C[2], U.f[1] ** 2) == U.invariants((a, b)).casimir(2) * U.f[1] ** 2
    assert M.weight((3,)) == (a - 3, b + 3)
    assert M.singular_vectors((3,)) == []
    assert U.verma((a + 2, a)).singular_vectors((3,)) == [U.f[1] ** 3]
    U = gl(3)
    M, x, y = U.verma((a, b, 0)), U("E[1,3]*K[1]"), U("f[1]*E[2,2]*f[2]")
    assert M.matrix(x * y, (2, 1)) == M.matrix(x, (3, 2)) @ M.matrix(y, (2, 1))
    assert len(gl(4).verma((0, 0, 0, 0)).basis((1, 1, 1))) == 4
    finite, V = U.verma((2, 1, 0)), U.module((2, 1, 0))
    for depth in product(range(4), repeat=2):
        assert finite.shapovalov(depth).rank() == V.multiplicities.get(finite.weight(depth), 0)


def test_square_roots():
    x = square_root(qint(6) / qint(2))
    assert x == square_root(qint(3) * qint(6)) / square_root(qint(2) * qint(3)) != -x
    assert square_root(qint(4) ** 2) == qint(4)
    assert hash(square_root(qint(4) ** 2)) == hash(qint(4))
    y = x + square_root(8 * q) - square_root(q**2 + 3)
    assert y / y == 1
    assert pickle.loads(pickle.dumps(y)) == y
    assert y.at(2) == pytest.approx(math.sqrt(17.0625) + 4 - math.sqrt(7))
    assert float(y.to_sympy().subs(sympy.Symbol("q"), 2)) == pytest.approx(y.at(2))
    assert (str(x), x.latex()) == ("sqrt(qint(6)/qint(2))", r"\sqrt{\frac{[6]_q}{[2]_q}}")


@pytest.mark.parametrize(
    "x", [q**2 + 1, q**4 + 4, 12 * (q + 1) * qfact(12), (q ** (1 / 2) + 1) / qint(9), q**8 + q**4 + 2]
)
def test_roots_square_back(x):
    assert square_root(x) ** 2 == x == square_root(x * x)
    assert square_root(x * qint(4)) == square_root(x) * square_root(qint(4))


def test_printed_entries_have_their_values():
    names = {"q": 0.7, "sqrt": math.sqrt, "qint": lambda k: (0.7**k - 0.7**-k) / (0.7 - 1 / 0.7)}
    V = gl(3).module((3, 1, 0), orthonormal=True)
    for _, entry in V.matrix("E[1,3] + E[2,1]*E[3,2] + A[3,2]*E[1,2]").items():
        assert eval(str(entry).replace("^", "**"), names) == pytest.approx(entry.at(0.7))


def test_exact_matrices():
    M = gl(2).module((2, 0)).matrix("e[1] + K[1] + f[1]")
    assert M @ M.inverse() == 1 == M**-2 * M**2
    assert M - M == 0 != M
    assert float(M.to_sympy().subs(sympy.Symbol("q"), 2)[0, 1]) == M.at(Fraction(2))[0, 1]


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda U: U.module((0, 1)), "not dominant"),
        (lambda U: U.module((1, 0, 0)), "has 2 entries"),
        (lambda U: U.module((1.5, 0)), "must be an integer"),
        (lambda U: U.module((symbols("a"), 0)), "must be an integer"),
        (lambda U: U.module({1, 0}), "expected a weight"),
        (lambda U: U.module("1 0"), "cannot read"),
        (lambda U: U.module((1, 0), q=0), "above 0"),
        (lambda U: U.module((1, 0), q=math.nan), "above 0"),
        (lambda U: U.module((1, 0), q=1j), "real number"),
        (lambda U: U.module((10**9, 0)).patterns, "past the limit"),
        (lambda U: U.module((10**9, 0), q=1).matrix("e[1]"), "past the limit"),
        (lambda U: U.module((1, 0)).matrix(gl(3).e[1]), "cannot combine"),
        (lambda U: U.module((1, 0), q=2).matrix(symbols("z") * U.e[1]), "symbol z"),
        (lambda U: U.module((1, 0)).tensor(U.module((1, 0), q=2)), "differ in form"),
        (lambda U: U.module((1, 0)).matrix("e[1]", U.module((1, 0))), "number of legs"),
        (lambda U: U.module((1, 0)).R(3), "expected a module"),
        (lambda U: U.module((1, 0)).index("2,0;1"), "not a pattern of"),
        (lambda U: U.module((1, 0)).matrix("e[1]").inverse(), "no inverse"),
        (lambda U: U.module((1, 0)).matrix("e[1]")[2, 0], "outside 0..1"),
        (lambda U: U.verma((1, 0)).basis((1, 1)), "one entry for each"),
        (lambda U: gl(1, 1).module((1, 0)), "no odd index"),
        (lambda U: gl(1, 1).wigner("1,0;1", 1, "2,0;2"), "no odd index"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(QalgebraError, match=message):
        action(gl(2))
