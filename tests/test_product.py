"""The fast product against the plain rewriter, on the paths that short words do not reach."""

import random
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

from qalgebra import caches, gl, q, symbols, tensor
from qalgebra.algebra import straightening
from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.tensor import make
from qalgebra.errors import LimitError
from qalgebra.rewriting.presentation import Presentation
from qalgebra.rewriting.rulefile import read_rule_file
from qalgebra.scalars.combinations import add_products, scaled
from qalgebra.scalars.scalar import ONE, q_power
from qalgebra.syntax.statements import read_source

PAIR = """
algebra pair
symbols z
generator y
  weight -2*H
cartan H
generator x
  weight 2*H
rule swap: x*y -> {}
"""
PAIRS = [
    "y*x + (q^H - q^-H)/(q - q^-1)",
    "y*x + z*q^(H/2) + q^(1/2)/3*q^(-H/2)",
    "y*x + q^(-3*H/2) - 2*q^(3*H/2)",
    # No closed rule fits these.
    "q*y*x + q^H - q^-H",
    "y*x + q^H - 1",
    "y*x + q^H + q^-H + 1",
    "y*x + H",
]


def pair_algebra(folder, right_side):
    path = folder / "pair.rules"
    path.write_text(PAIR.format(right_side).replace("weight 2*H", "weight 2*H\n  degree 5"))
    return Algebra(Presentation(read_rule_file(read_source(path, path.name)), ()))


def rewritten(U, word, basis=0):
    """The normal form by the plain rewriter."""
    reduced = U.presentation.systems[basis].reduce({word: ONE})
    return make(U, 1, basis, U.bases.from_words(reduced, basis, basis))


def word_of(x):
    (((word, _),),) = x._terms
    return word


@pytest.mark.parametrize("right_side", PAIRS)
def test_powers_of_a_pair_of_letters(tmp_path, right_side):
    U = pair_algebra(tmp_path, right_side)
    for a, b in [(2, 2), (3, 2), (2, 4), (3, 3), (1, 10), (10, 1)]:
        assert U.x**a * U.y**b == rewritten(U, word_of(U.x) * a + word_of(U.y) * b)


def test_the_closed_rule_agrees_with_one_letter_at_a_time():
    for U, x, y in [(gl(2), "e[1]", "f[1]"), (gl(1, 3), "E[2,4]", "Eprime[4,2]")]:
        stepwise = U(y) ** 9
        for _ in range(12):
            stepwise = U(x) * stepwise
        assert U(x) ** 12 * U(y) ** 9 == stepwise


@pytest.mark.parametrize("basis", [0, 1])
@pytest.mark.parametrize("parity", ["000", "0010"])
def test_shallow_stacks_and_early_gathering_change_nothing(monkeypatch, parity, basis):
    for name, value in [("_DEEPEST", 2), ("_SHORT", 1), ("_LONGEST_BLOCK", 2), ("_MOST_UNGATHERED", 1)]:
        monkeypatch.setattr(straightening, name, value)
    monkeypatch.setattr(caches, "_BUDGET", 20_000)
    caches.clear_caches()
    U, chance = gl(parity=parity), random.Random(parity)
    letters = [letter for letter, about in U.bases.alphabet.letters.items() if not about.is_exponential]
    for _ in range(12):
        left, right = ("".join(sorted(chance.choices(letters, k=4))) for _ in range(2))
        assert rewritten(U, left, basis) * rewritten(U, right, basis) == rewritten(U, left + right, basis)


@pytest.mark.parametrize("parity", ["00", "000", "010"])
def test_a_power_is_a_repeated_product(parity):
    U, z = gl(parity=parity), symbols("z")
    e, f, K = U.e[1], U.f[1], U.K[1]
    for x in [e + f, e / 2 + z * f * K + 1 / (q + 1), f * e, e * K, e, tensor(e, f) + tensor(f, K), e * 0]:
        product = x
        for exponent in range(1, 6):
            assert U.bases.products[x._basis].power(x._terms, exponent) == product._terms
            product *= x


def test_long_words():
    U = gl(3)
    assert U("E[1,3]^2000*E[1,2]^3000") == U("q^-6000000*E[1,2]^3000*E[1,3]^2000")
    assert U("comm(E[1,2]^3000, f[1])") == U("qint(3000)*E[1,2]^2999*qint(h[1] + 2999)")
    with pytest.raises(LimitError):
        U("e[1]^2000*f[1]^2000")


def test_tables_stay_within_their_budget(monkeypatch):
    def entries():
        return sum(map(len, caches._tables.values()))

    U, chance = gl(4), random.Random(1)
    pairs = [(i, j) for i in range(1, 5) for j in range(1, 5)]

    def most_entries():
        caches.clear_caches()
        assert entries() == 0
        most = 0
        for _ in range(150):
            a, b, c, d = (U.E[pair] for pair in chance.choices(pairs, k=4))
            assert (a * b) * (c * d) == a * (b * c) * d
            most = max(most, entries())
        return most

    unbounded = most_entries()
    monkeypatch.setattr(caches, "_BUDGET", 50_000)
    assert most_entries() < unbounded / 2


def test_threads_share_an_algebra_while_its_tables_are_cleared(monkeypatch):
    texts = [f"(E[1,{j}] + Eprime[{j},1] + f[2]*E[2,2] + e[2])^{k}" for j in (2, 3) for k in (3, 4)]
    texts += ["C[2]", "Delta(E[1,3]*E[3,1])", "S(A[1,3])"]
    expected = [str(gl(3)(text)) for text in texts]
    fresh = type(gl(3))(Presentation(gl(3).presentation.rule_file, (0, 0, 0)))
    monkeypatch.setattr(caches, "_BUDGET", 30_000)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            found = list(pool.map(lambda text: str(fresh(text)), [t for t in texts for _ in range(3)]))
    finally:
        sys.setswitchinterval(interval)
    assert found == [text for text in expected for _ in range(3)]


@pytest.mark.parametrize("basis", [0, 1])
def test_the_screen_hides_no_rule(basis):
    presentation = Presentation(gl(2).presentation.rule_file, (0, 1, 1, 0, 0))
    system = presentation.systems[basis]
    pairs = [x + y for x in system.alphabet.letters for y in system.alphabet.letters]
    screened = [[rule.name for rule in system.rules_for(pair)] for pair in pairs]
    system._screen = lambda labels: system._matched
    assert screened == [[rule.name for rule in system.rules_for(pair)] for pair in pairs]


def test_scalars_in_any_mixture_of_steps():
    """Polynomials in q², q and q^(1/2) are stored differently. Their values at q = 9 are the reference."""
    chance = random.Random(0)

    def at_nine(scalar):
        top, bottom = (
            sum(c * Fraction(3) ** sum(k for _, k in powers) for powers, c in part.items())
            for part in scalar.plain()
        )
        return Fraction(top) / bottom

    def polynomial():
        step, shift = chance.choice([1, 2, 4]), chance.randint(-4, 4)
        return sum(
            chance.choice([-2, -1, 1, 2]) * q_power(shift + step * k) for k in range(chance.randint(1, 3))
        )

    for _ in range(300):
        x, y, z = (polynomial() / chance.choice([ONE, ONE, polynomial()]) for _ in range(3))
        a, b, c = map(at_nine, (x, y, z))
        assert [at_nine(value) for value in (x + y, x * y, x / y, x**-2)] == [a + b, a * b, a / b, a**-2]
        for same in ((x + y) - y, x * y / y, (x + symbols("z")) - symbols("z")):
            assert (same, hash(same), str(same)) == (x, hash(x), str(x))
        total = {"w": {1: z}}
        add_products(total, [("w", 1, 3, x), ("v", 0, 0, ONE)], {0: y})
        assert (at_nine(total["w"].get(1, ONE * 0)), total["v"]) == (c + 27 * a * b, {0: y})
        assert scaled(dict.fromkeys(range(9), x), 1 / y)[0] == x / y
