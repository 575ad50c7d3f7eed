"""Weight spaces, linear relations and ansätze."""

from math import comb

import pytest

from qalgebra import LimitError, QalgebraError, comm, gl, q, qint, symbols, tensor

U, V = gl(2), gl(3)
a, b, c, z = symbols("a b c z")


@pytest.mark.parametrize("cartan", ["whole", "half", "polynomial", "none"])
@pytest.mark.parametrize("algebra", [V, gl(2, 1)], ids=repr)
def test_a_weight_basis_is_one(algebra, cartan):
    basis = algebra.weight_basis((1, 0, -1), 3, cartan=cartan)
    assert all(x.weight() == (1, 0, -1) and len(x.terms()) == 1 for x in basis)
    assert len(set(basis)) == len(basis) > 2 and basis[0] == algebra.E[1, 3]


def test_the_weight_spaces_fill_the_algebra():
    found = sum(len(U.weight_basis((k, -k), 4, cartan="polynomial")) for k in range(-4, 5))
    assert found == comb(4 + 4, 4)
    assert U.weight_basis((1, 0), 3) == [] and U.weight_basis((0, 0), 0) == [1]
    assert len(gl(1).weight_basis((0,), 2)) == 5


def test_the_serre_relation_is_found():
    assert V.linear_relations(["e[1]^2*e[2]", "e[1]*e[2]*e[1]", "e[2]*e[1]^2"]) == [(1, -qint(2), 1)]
    assert V.linear_relations(["E[3,1]", "Eprime[3,1]"]) == []
    assert V.linear_relations(["E[3,1]", "Eprime[3,1]", "f[1]*f[2]"]) != []
    assert V.linear_relations([0, z, 1]) == [(1, 0, 0), (0, -1 / z, 1)]


def test_tensors_and_matrices_are_vectors_too():
    assert U.linear_relations([1, tensor(U(2), 1), U.e[1].coproduct()]) == [(-2, 1, 0)]
    assert U.linear_relations([U.A, 1, U.A + q]) == [(-1, -q, 1)]


def test_the_casimir_is_recovered():
    centre = U.kernel(lambda x: [comm(U.e[1], x), comm(U.f[1], x)], U.weight_basis((0, 0), 2))
    casimir = U("f[1]*e[1] + (q*K[1] + K[1]^-1/q)/(q - 1/q)^2")
    assert len(centre) == 4 and casimir in centre
    ansatz = U("f[1]*e[1] + a*K[1] + b/K[1] + c", symbols="a b c")
    solution = U.solve([comm(U.e[1], ansatz), comm(U.f[1], ansatz)], [a, b, c])
    assert U.subs(ansatz, solution) == casimir + c


def test_solutions():
    assert U.solve("a*e[1] - f[1]", "a") is None
    assert U.solve([a + b - 1, z * (a - b)], "a b") == {a: (q / q) / 2, b: (q / q) / 2}
    assert U.solve("(a + z*b - 1)*A", "a b", symbols="z") == {a: 1 - z * b, b: b}
    assert U.kernel(lambda x: 0 * x, ["e[1]", "2*e[1]"]) == [U.e[1]]
    assert U.kernel(lambda x: x, []) == []


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: U.solve(a * b, "a b"), "not linear"),
        (lambda: U.solve(1 / (a + 1), "a"), "not linear"),
        (lambda: U.solve(q**a - q, "a"), "not linear"),
        (lambda: U.solve(a * U.e[1] == U.e[1], "a"), "left - right"),
        (lambda: U.solve(a, ""), "name each unknown"),
        (lambda: U.kernel(lambda x: x * x, [U.e[1]]), "not linear"),
        (lambda: U.kernel(lambda x: x - U.e[1], [U.e[1], U.f[1]]), "not linear"),
        (lambda: U.kernel(lambda x: U.bar(x) - x, [U.e[1]]), "not linear"),
        (lambda: U.linear_relations([U.e[1], tensor(U.e[1], 1)]), "legs differ"),
        (lambda: U.linear_relations([U.e[1], V.e[1]]), "cannot combine"),
        (lambda: U.linear_relations([U.subs(U.e[1], q=2)]), "specialised"),
        (lambda: U.linear_relations("e[1]"), "expected a list"),
        (lambda: U.weight_basis((0,), 2), "needs 2 entries"),
        (lambda: U.weight_basis((0, 0), 2, cartan="K"), "must be one of"),
    ],
)
def test_refusals(action, message):
    with pytest.raises(QalgebraError, match=message):
        action()


def test_a_huge_weight_space_is_refused():
    with pytest.raises(LimitError):
        gl(9).weight_basis((0,) * 9, 30)


def test_solve_refuses_bar():
    with pytest.raises(QalgebraError, match="not linear"):
        U.solve("bar(a*e[1]) - q*e[1]", "a")
