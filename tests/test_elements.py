import pickle
import subprocess
import sys

import pytest

import qalgebra
from qalgebra import AlgebraError, LimitError, QalgebraError, comm, gl, q, qint, symbols, tensor

U = gl(3)
E, e, f, K = U.E, U.e, U.f, U.K


def test_one_object_for_one_algebra():
    assert U is gl(3, 0) is gl(parity="000") is pickle.loads(pickle.dumps(U))


@pytest.mark.parametrize("arguments", [(0,), (-1,), (2.0,), ("3",), (True,), (), (10**6,), (3, -1)])
def test_bad_ranks(arguments):
    with pytest.raises(QalgebraError):
        gl(*arguments)


def test_every_public_name_resolves():
    assert all(getattr(qalgebra, name) is not None for name in qalgebra.__all__)


def test_importing_the_package_and_asking_for_help_load_no_engine():
    code = "import sys, qalgebra, qalgebra.cli.main; print({'flint', 'lark', 'sympy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_terms_are_in_the_papers_root_vectors():
    x = U.Eprime[3, 1]
    assert [(str(monomial), c) for monomial, c in x.terms()] == [("E[2,1]*E[3,2]", 1 / q - q), ("E[3,1]", 1)]
    assert x.coefficient("E[3,1]") == 1
    assert x.coefficient(e[1]) == 0
    with pytest.raises(AlgebraError, match="not a PBW monomial"):
        x.coefficient(e[1] * f[1])


def test_the_cartan_part_stands_in_the_middle():
    assert str(e[1] * q ** (E[1, 1] / 2) * f[2]) == "q^(-1/2)*E[3,2]*q^(E[1,1]/2)*E[1,2]"


def test_weights():
    assert (E[1, 3] * f[1] * K[2]).weight() == (0, 1, -1)
    assert tensor(e[1], e[2]).weight() == (1, 0, -1)
    with pytest.raises(AlgebraError, match="different weights"):
        (e[1] + f[1]).weight()


def test_elements_are_immutable():
    x = y = e[1]
    x += f[1]
    x *= q
    assert y == E[1, 2] != x
    with pytest.raises(AttributeError):
        y.legs = 2


def test_a_hash_does_not_depend_on_the_basis_or_on_other_symbols():
    z = symbols("z")
    before = hash(z * E[3, 1])
    b = symbols("b")
    assert hash((z + b - b) * (U.Eprime[3, 1] + (q - 1 / q) * f[1] * f[2])) == before


def test_long_words_hit_no_recursion_limit():
    V = gl(2)
    x, y, k = V.e[1], V.f[1], 1500
    expected = qint(k) * y ** (k - 1) * qint(V.h[1] - k + 1)
    assert comm(x, y**k) == expected
    assert comm(x**k, y) == expected.star()
    assert V("*".join(["f[1]"] * 3000)) == y**3000


def test_large_ranks_build_only_what_is_used():
    V = gl(100)
    assert V("comm(E[1,100], E[100,99])") == V("q^h[99]*E[1,99]")
    assert str(V("E[100,1]*E[2,1]")) == "q*E[2,1]*E[100,1]"
    assert V.A[1, 2] == V.embed(gl(2).A[1, 2])


def test_huge_cartan_exponents_are_exact_or_refused():
    x = K[1] ** 2**40
    assert x * e[1] == q ** (2**41) * e[1] * x
    with pytest.raises(LimitError):
        for _ in range(40):
            x = x * x


@pytest.mark.parametrize(
    "operation", [lambda x, y: x + y, lambda x, y: x - y, lambda x, y: x * y, comm, tensor]
)
def test_algebras_do_not_mix(operation):
    with pytest.raises(AlgebraError, match=r"gl\(2\).*gl\(3\)"):
        operation(gl(2).e[1], f[1])


def test_legs():
    x = tensor(e[1], f[2])
    assert x.on_legs(3, 1) == tensor(f[2], 1, e[1])
    assert x.on_legs(1, 2) * x.on_legs(2, 3) == tensor(e[1], f[2] * e[1], f[2])
    assert tensor(e[1], f[1], K[1]).mul(2) == tensor(e[1], f[1] * K[1])
    assert tensor(e[1], x).antipode(leg=3) == -q * tensor(e[1], x)
    assert tensor(K[1], K[2]) ** -1 * tensor(K[1], K[2]) == 1
    for attempt in (lambda: x + e[1], x.coproduct, lambda: x.antipode(leg=3), lambda: x.on_legs(1, 1)):
        with pytest.raises(AlgebraError):
            attempt()


def test_matrices():
    A, lam = U.A, q - 1 / q
    assert (A**2)[1, 2] == sum(A[1, k] * A[k, 2] for k in (1, 2, 3))
    assert (1 - lam * U.Abar) * (1 - lam * U.Atilde) == 1
    assert U.Ltilde == U.LT**-1
    assert U.LtildeT == U.L**-1
    assert (e[1] * A)[2, 1] == e[1] * A[2, 1] != (A * e[1])[2, 1]
    assert pickle.loads(pickle.dumps(A)).qtrace() == A.qtrace()
    assert U.Abar.block(2) != U.embed(gl(2).Abar)


def test_a_long_chain_of_matrix_operations_hits_no_recursion_limit():
    total = identity = U.matrix([[1, 0], [0, 1]])
    for _ in range(1000):
        total = total + identity
    assert total == 1001


@pytest.mark.parametrize("name", ["A", "Atilde", "Abar"])
def test_q_traces_are_central(name):
    trace = (U(name) ** 2).qtrace()
    assert not any(comm(trace, x) for x in (e[1], e[2], f[1], f[2]))
    assert U(f"qtrace(block({name}, 1))") == U(name)[1, 1]


def test_a_q_trace_is_never_guessed():
    assert comm(U("qtrace(A, pi)"), e[1])
    for text in ("qtrace(A + Atilde)", "qtrace(matrix(E[i,j] for i, j in 1..n))"):
        with pytest.raises(AlgebraError, match="depends on the module"):
            U(text)
