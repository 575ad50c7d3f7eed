"""Seeded property tests of the algebras U_q(gl)."""

import random

import pytest
from conformance import check_hopf, check_ring, check_value
from samples import random_expression, random_word

from qalgebra import gl, tensor
from qalgebra.algebra.tensor import make
from qalgebra.scalars.scalar import ONE

PARITIES = ["0", "00", "000", "0000", "01", "001", "010", "0011", "1010"]


def elements(parity, count, length):
    U, chance = gl(parity=parity), random.Random(parity)
    return [U(random_expression(chance, U.n, length)) for _ in range(count)]


@pytest.mark.parametrize("parity", PARITIES)
def test_ring_axioms(parity):
    samples = elements(parity, 10, 3)
    for x, y, z in zip(samples, samples[1:], samples[2:], strict=False):
        check_ring(x, y, z)
    x, y, z = samples[:3]
    check_ring(tensor(x, y), tensor(z, 1) + tensor(1, x), tensor(y, z))


@pytest.mark.parametrize("parity", PARITIES)
def test_printing_hashing_and_pickling(parity):
    samples = elements(parity, 8, 4)
    for x in samples:
        check_value(x)
    x, y = elements(parity, 2, 2)
    for value in (x.coproduct(), tensor(x, 1, y), tensor(x, y) * 0, tensor(x**0, 2)):
        check_value(value)


@pytest.mark.parametrize("parity", PARITIES)
def test_hopf_axioms(parity):
    samples = elements(parity, 6, 2)
    for x, y in zip(samples[::2], samples[1::2], strict=True):
        check_hopf(x, y)
        assert x.antipode().antipode(-1) == x
        assert x.coproduct(opposite=True) == x.coproduct().flip()
        if "1" not in parity:
            assert (x * y).star() == y.star() * x.star()


@pytest.mark.parametrize("basis", [0, 1])
@pytest.mark.parametrize("parity", ["00", "000", "0000", "011", "0101"])
def test_the_fast_product_agrees_with_the_plain_rewriter(parity, basis):
    U, chance = gl(parity=parity), random.Random(parity)
    system = U.presentation.systems[basis]
    letters = list(system.alphabet.letters)

    def element(words):
        return make(U, 1, basis, U.bases.from_words(words, basis, basis))

    for _ in range(25):
        word = "".join(chance.choices(letters, k=6))
        reduced = system.reduce({word: ONE})
        assert not any(any(system.redexes(normal)) for normal in reduced)
        assert element(reduced) == element({word: ONE})


@pytest.mark.parametrize("parity", ["00000", "01101"])
def test_both_bases_multiply_alike(parity):
    U, chance = gl(parity=parity), random.Random(parity)

    def in_basis(x, basis):
        return make(U, 1, basis, U.bases.convert(x._terms, x._basis, basis))

    for _ in range(30):
        x, y = (U(random_word(chance, U.n, 2)) for _ in range(2))
        assert in_basis(x, 0) * in_basis(y, 0) == in_basis(x, 1) * in_basis(y, 1)
