"""Kinds of fault that users have met in other algebra systems."""

import copy
import operator
import pickle
import random

import pytest
from samples import random_expression

from qalgebra import QalgebraError, comm, gl, symbols, tensor

U = gl(3)


def test_reference_cases(reference):
    for case in reference("pitfalls.json")["cases"]:
        algebra = gl(case["n"])
        if "refuse" in case:
            with pytest.raises(QalgebraError, match=r"division by zero|cannot divide by"):
                algebra(case["input"])
        else:
            x, y = algebra(case["input"]), algebra(case["expect"])
            assert len({x, y, algebra(str(x)), algebra(x.latex())}) == 1, case["fault"]


def samples():
    chance = random.Random(5)
    return [U(random_expression(chance, 3, 2)) for _ in range(6)]


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_copies_are_equal_and_still_multiply(protocol):
    for x in (*samples()[:2], U("Delta(e1)"), U.L, symbols("a") / 3):
        for y in (copy.deepcopy(x), copy.copy(x), pickle.loads(pickle.dumps(x, protocol))):
            assert y == x and hash(y) == hash(x) and x * y == x * x


@pytest.mark.parametrize(
    "combine", [operator.add, operator.sub, operator.mul, operator.truediv, comm, tensor]
)
def test_two_algebras_do_not_mix(combine):
    with pytest.raises(QalgebraError, match=r"gl\(2\).*gl\(3\)|gl\(3\).*gl\(2\)"):
        combine(gl(2).e[1], U.K[1])


def test_zero_has_one_form():
    for x in samples():
        for zero in (0 * x, x - x, x * U(0), U(f"(q - q)*({x})"), (x - x).antipode()):
            assert (zero.terms(), bool(zero), str(zero), hash(zero)) == ([], False, "0", hash(U(0)))


def test_brackets_and_order_of_work_do_not_matter():
    x, y, z, *_ = samples()
    assert len({(x * y) * z, x * (y * z), U(f"({x})({y})({z})")}) == 1
    assert U(f"({x})(1 + {y})") == x + x * y and U(str(-x)) == -x
    assert tensor(tensor(x, y), z) == tensor(x, tensor(y, z))
    assert tensor(x, y) ** 2 == tensor(x * x, y * y)
    assert U(f"[{x},[{y},{z}]] + [{y},[{z},{x}]] + [{z},[{x},{y}]]") == 0


@pytest.mark.parametrize("bits", [15, 16, 31, 32, 53, 58, 59, 63, 64])
def test_exponents_at_word_boundaries_are_right_or_refused(bits):
    k = 2**bits
    try:
        x = U(f"K1^{k} K1^{k} e1 K1^-{2 * k - 1}")
    except QalgebraError:
        assert bits > 53
    else:
        assert x == U(f"q^{4 * k} e1 K1")


def test_a_failed_call_damages_nothing():
    before = str(U("e1^2 f1^2"))
    for text in ("e1^2 f1^2/([2]_q - q - 1/q)", "f1*(1/(K1 + q))*e1", "(A/0)[1,1]"):
        with pytest.raises(QalgebraError):
            U(text)
    assert str(U("e1^2 f1^2")) == before
