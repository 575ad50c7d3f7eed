"""Values for q and for symbols."""

import cmath
import pickle
from fractions import Fraction

import pytest

from qalgebra import (
    QalgebraError,
    comm,
    gl,
    load_algebra,
    prove,
    q,
    qbinom,
    qint,
    root_of_unity,
    subs,
    symbols,
    tensor,
)

U = gl(3)
a, z = symbols("a z")


@pytest.mark.parametrize("order", [3, 5, 7, 9])
def test_powers_are_central_at_a_root_of_unity(order):
    root = root_of_unity(order)
    others = [U.e[1], U.e[2], U.f[1], U.f[2], *(q ** U.E[j, j] for j in (1, 2, 3))]
    for x in (U.e[1], U.e[2], U.f[1]):
        special = subs(x, q=root)
        assert all(comm(special**order, y) == 0 for y in others)
        assert all(subs(comm(x**order, y), q=root) == 0 for y in others)
        assert any(comm(special ** (order - 1), y) != 0 for y in others)


@pytest.mark.parametrize("branch", [1, -1])
@pytest.mark.parametrize(
    ("order", "power"), [(3, 1), (3, 2), (4, 1), (5, 3), (6, 5), (8, 3), (12, 1), (2, 1)]
)
def test_cyclotomic_values_agree_with_floats(order, power, branch):
    t = branch * cmath.sqrt(cmath.exp(2j * cmath.pi * power / order))
    value = subs((q ** (7 / 2) + 3 / q) / (q ** (1 / 2) + 5), q=root_of_unity(order, power), branch=branch)
    assert complex(value) == pytest.approx((t**7 + 3 / t**2) / (t + 5))


@pytest.mark.parametrize(
    "value", [2, 4, Fraction(9, 4), Fraction(2, 3), -3, -4, root_of_unity(5), 0.7], ids=str
)
def test_substitution_is_a_homomorphism(value):
    x, y = U("q^(1/2)*E[1,3]*K[1]/(q + 7) + f[1]"), U("z*Eprime[3,1]*q^(E[1,1]/2)/(z + q)", symbols="z")
    assert subs(x, q=value) * subs(y, q=value) == subs(x * y, q=value) != subs(y * x, q=value)
    assert U.Delta(subs(x, q=value)) == subs(x.coproduct(), q=value)
    assert pickle.loads(pickle.dumps(subs(y, q=value))) == subs(y, q=value)


def test_square_roots():
    root = subs(q ** (1 / 2), q=2)
    assert root * root == 2 and float(root) == pytest.approx(2**0.5) and root != 1
    assert subs(q ** (1 / 2), q=4) == 2 and subs(q ** (1 / 2), q=4, branch=-1) == -2
    assert complex(subs(q ** (1 / 2), q=-4)) == 2j
    assert subs(qint(2), q=2) == Fraction(5, 2) and 1 / (1 + root) == root - 1


def test_floats_do_not_cancel():
    assert subs(qint(3), q=0.5) == 5.25
    assert subs(qint(5), q=1 + 1e-12) == pytest.approx(5, rel=1e-15)
    assert subs((q ** (1 / 2) - 1) ** 12, q=1.000001) == pytest.approx(
        (5e-7 - 1.25e-13) ** 12, rel=1e-9, abs=0
    )
    x = subs(U("q*e[1] - f[1]/q"), q=0.5)
    assert str(x) == "-2.0*E[2,1] + 0.5*E[1,2] at q = 0.5" and x.coefficient("e[1]") == 0.5


def test_symbols():
    assert subs(qbinom(a, 2), a=4) == qbinom(4, 2)
    assert subs(a - 2 * z, {a: z, "z": a}) == z - 2 * a
    assert subs(U.e[1] * q**a * z, a=z + 1, z=0.5) == U.e[1] * q ** (z + 1) / 2
    assert subs((z**2 - q**2) / (z - q), z=q, q=2) == 4
    assert subs(z**2 + z + q, z=root_of_unity(3)) == q - 1
    assert subs(z - q**2, z=root_of_unity(5, 2), q=root_of_unity(5)) == 0
    assert subs(z * q, z=root_of_unity(4), q=4) ** 2 == -16
    assert subs(q**3, q=-(root_of_unity(3) ** 2)) == -1
    assert subs(U.A * z, z=2) == 2 * U.A and subs(U.A, q=2)[1, 2] == subs(U.A[1, 2], q=2)


def test_divided_powers_survive_in_lusztig_s_basis():
    expansion = gl(2).lusztig_basis().expand("e[1]*divided(e[1], 2) + divided(f[1], 3)")
    assert [index.lower for index in expansion.subs(q=root_of_unity(3))] == [(3,)]


def test_the_ways_to_give_a_value():
    x = q * z * U.e[1]
    assert x.subs(z=2) == x.subs(z, 2) == x.subs({z: 2}) == U.subs("2*q*e[1]", {}) == 2 * q * U.e[1]


def test_classical_limits():
    C = load_algebra("classical-gl", 3)
    assert U("(K[1] - K[1]^-1)/(q - q^-1)").classical() == C("E[1,1] - E[2,2]")
    assert U("qbinom(E[2,2] + a, 2)", symbols="a").classical() == (C.E[2, 2] + a) * (C.E[2, 2] + a - 1) / 2
    assert U("(E[3,1] - Eprime[3,1])/(q - 1)").classical() == 2 * C("E[2,1]*E[3,2]")
    assert U.classical(qint(a) / (z * qint(a * 2))) == 1 / (2 * z)
    assert U.classical((qint(U.E[1, 1]) - U.E[1, 1]) / (q - 1) ** 2) == (C.E[1, 1] ** 3 - C.E[1, 1]) / 6
    assert U.A.classical() == C.A and U.Atilde.classical() == C.A.transpose() == -U.Abar.classical()
    assert U("classical(qint(h[2]))") == C("E[2,2] - E[3,3]")
    assert U.C[2].classical() == C.C[2]
    cobracket = (U.e[1].coproduct() - U.e[1].coproduct(opposite=True)) / (q - 1)
    h = C("E[1,1] - E[2,2]")
    assert cobracket.classical() == tensor(h, C.E[1, 2]) - tensor(C.E[1, 2], h)


def test_the_limit_is_a_homomorphism_of_hopf_algebras():
    x, y = U("E[1,3]*qint(E[2,2] + 1)*f[2] + q"), U("Eprime[3,1]*qbinom(h[1], 2)*E[3,3]*e[1]/qint(2)")
    assert (x * y).classical() == x.classical() * y.classical() != y.classical() * x.classical()
    assert y.coproduct().classical() == y.classical().coproduct()
    assert x.antipode().classical() == x.classical().antipode()
    with pytest.raises(QalgebraError, match="superalgebra"):
        gl(2, 1).e[1].classical()


def test_in_the_language():
    assert prove("for i, j in 1..n-1: subs(comm(e[i]^3, f[j]), q=root_of_unity(3)) == 0", n=3)
    assert not prove("subs(comm(e[1]^3, f[1]), q=root_of_unity(5)) == 0", n=3)
    assert prove("let w = root_of_unity(5)\nsubs(q*e[1], q=w) == w*subs(e[1], q=w)", n=2)
    assert prove("subs(q*e[1], q=2) == 2*e[1]", n=2)
    assert prove("subs(qint(h[1] + a), a=1) == qint(h[1] + 1)", n=2, symbols="a")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("subs(e[1]/(q - 2), q=2)", r"coefficient 1/\(q - 2\) of E\[1,2\] has a pole at q = 2"),
        ("subs(divided(e[1], 3), q=root_of_unity(3))", r"of E\[1,2\]\^3 has a pole"),
        ("subs(1/(q^(1/2) + 2), q=4, branch=-1)", "pole"),
        ("subs(qint(h[1]), q=1)", "pole at q = 1; classical"),
        ("subs(e[1]/z, z=0)", "pole at z = 0"),
        ("subs(1/q, q=0)", "pole"),
        ("subs(e[1], q=0)", "no meaning at q = 0"),
        ("subs(e[1], q=1)*f[1]", "do not multiply"),
        ("subs(K[1], q=1)", "no generator at q = 1"),
        ("classical(e[1]/(q - 1/q))", r"coefficient 1/\(q - q\^-1\) of E\[1,2\] has a pole"),
        ("classical(qint(h[1])/(q - 1))", "pole at q = 1"),
        ("classical(e[1]) - e[1]", "cannot combine"),
        ("subs(q^z, q=1)", "has no value"),
        ("subs(q^z, z=1/3)", "outside the field"),
        ("subs(q^z, z=root_of_unity(3))", "has no value"),
        ("root_of_unity(3)*e[1]^3*f[1]", "substitute in both"),
        ("e[1]*subs(q, q=2)", "substitute in both"),
        ("subs(q, q=2) - q", "substitute in both"),
        ("subs(q, q=2) - subs(q, q=3)", "cannot combine"),
        ("1/subs(qint(3), q=root_of_unity(3))", "division by zero"),
        ("subs(q, q=1/q)", "q takes a rational"),
        ("subs(q, q=1 + root_of_unity(5))", "must be a scalar"),
        ("subs(q*z, q=2, z=root_of_unity(3))", "no one value generates"),
        ("subs(e[1], n=2)", "neither"),
        ("subs(e[1], y=2)", "unknown name y"),
        ("subs(e[1])", "at least one"),
        ("subs(subs(z, q=2), z=1)", "in one call"),
        ("bar(subs(q*e[1], q=2))", "specialised"),
        ("subs(q^(10^12), q=2)", "limit"),
        ("root_of_unity(0)", "positive"),
        ("root_of_unity(10^9)", "at most"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(QalgebraError, match=message):
        U(text, symbols="z")


@pytest.mark.parametrize("value", [float("nan"), float("inf"), 1j, "2", None, True, U.e[1]], ids=repr)
def test_what_is_no_value(value):
    with pytest.raises(QalgebraError, match="must be a scalar"):
        subs(q, q=value)


def test_a_root_of_unity_does_not_reach_into_other_values():
    with pytest.raises(QalgebraError, match="cannot occur in another value"):
        gl(2)("subs(a - b, a=root_of_unity(3), b=a)", "a b")


def test_classical_limits_have_tensor_products():
    U = gl(2)
    assert U("classical(e[1] ox f[1])") == U("classical(e[1]) ox classical(f[1])")
