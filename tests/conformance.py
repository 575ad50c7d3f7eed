"""What must hold in every algebra. Each function takes sample elements."""

import copy
import pickle

from qalgebra import tensor


def check_ring(x, y, z):
    assert (x * y) * z == x * (y * z)
    assert x * (y + z) == x * y + x * z
    assert (x - y) * z == x * z - y * z
    assert x * 1 == 1 * x == x + 0
    assert not x - x
    assert x**2 == x * x


def check_value(x, symbols=None):
    """An element or tensor survives printing, pickling and copying, and is the sum of its terms."""
    copies = [x.algebra(str(x), symbols), copy.deepcopy(x), sum(c * monomial for monomial, c in x.terms())]
    copies += [pickle.loads(pickle.dumps(x, protocol)) for protocol in (0, pickle.HIGHEST_PROTOCOL)]
    for other in copies:
        assert other == x
        assert hash(other) == hash(x)
    assert all(x.coefficient(monomial) == c for monomial, c in x.terms()[:5])
    assert not any(blemish in f" {x}" for blemish in (" 1*", "(1*", "+ -", "- -", "\n"))


def check_hopf(x, y):
    coproduct = x.coproduct()
    assert (x * y).coproduct() == coproduct * y.coproduct()
    assert (x * y).counit() == x.counit() * y.counit()
    assert coproduct.coproduct(1) == coproduct.coproduct(2)
    assert coproduct.counit(1) == x == coproduct.counit(2)
    assert coproduct.antipode(leg=1).mul() == x.counit() == coproduct.antipode(leg=2).mul()
    assert (x * y).antipode() == tensor(x.antipode(), y.antipode()).flip().mul()
