import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qalgebra import AlgebraError, LimitError, Scalar, gl, q, qbinom, qfact, qint, symbols

a, z = symbols("a z")
# Each atom with its value at q^(1/2) = 3/2, a = 5, z = -7/3 and q^(a/2) = 11/2.
ATOMS = [
    (q**0.5, Fraction(3, 2)),
    (q**-1, Fraction(4, 9)),
    (a, Fraction(5)),
    (z, Fraction(-7, 3)),
    (q ** (a / 2), Fraction(11, 2)),
    *((Scalar(k), Fraction(k)) for k in (0, 1, -2, 6)),
]


def _combine(choice):
    sign, (x, u), (y, v) = choice
    if sign == "/" and v:
        return x / y, u / v
    return {"+": (x + y, u + v), "-": (x - y, u - v)}.get(sign, (x * y, u * v))


valued = st.recursive(
    st.sampled_from(ATOMS), lambda inner: st.tuples(st.sampled_from("+-*/"), inner, inner).map(_combine)
)


def value_at_the_point(scalar):
    point = {("", True): ATOMS[0][1], ("a", False): 5, ("z", False): ATOMS[3][1], ("a", True): ATOMS[4][1]}
    parts = []
    for polynomial in scalar.plain():
        parts.append(0)
        for exponents, term in polynomial.items():
            for variable, count in exponents:
                term *= Fraction(point[variable]) ** count
            parts[-1] += term
    return Fraction(parts[0]) / parts[1]


@given(valued, valued)
def test_arithmetic_agrees_with_fractions_and_is_canonical(first, second):
    (x, u), (y, _) = first, second
    assert value_at_the_point(x) == u
    for same in (
        x + y - y,
        x * (y * y + q) / (q + y**2),
        pickle.loads(pickle.dumps(x)),
        gl(1)(str(x), "a z"),
    ):
        assert same == x
        assert hash(same) == hash(x)


def test_numbers_equal_and_hash_as_python_numbers():
    assert {q / q, 1, a / a, gl(2)(1)} == {1}
    assert hash(Scalar(1) / 3) == hash(Fraction(1, 3))


def test_q_numbers_with_negative_arguments():
    assert qint(-3) == -(q**2 + 1 + q**-2)
    assert qfact(0) == 1
    assert qfact(-3) == qint(-1) * qint(-2) * qint(-3)
    assert qbinom(2, 3) == 0 == qbinom(5, -1)
    assert qbinom(-2, 3) == -qint(4)


@pytest.mark.parametrize("m", [-4, 0, 1, 6, a])
def test_pascals_rule(m):
    for k in range(1, 5):
        assert qbinom(m + 1, k) == q**-k * qbinom(m, k) + q ** (m + 1 - k) * qbinom(m, k - 1)


def test_powers_with_symbols():
    assert q ** (a + 1) * q ** (-a / 2) == q * (q**a) ** 0.5
    assert qint(a + 1) == q * qint(a) + q**-a


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: q**0.3,
        lambda: q * 0.5,
        lambda: q ** (a * z),
        lambda: (q + 1) ** 0.5,
        lambda: q ** Fraction(1, 4),
    ],
)
def test_what_is_outside_the_field_is_refused(attempt):
    with pytest.raises(AlgebraError):
        attempt()


@pytest.mark.parametrize(
    "attempt",
    [lambda: q**10**12 + 1, lambda: (q + 1) ** 10**9, lambda: Scalar(2) ** 2**64, lambda: qfact(10**9)],
)
def test_huge_scalars_are_refused(attempt):
    with pytest.raises(LimitError):
        attempt()
