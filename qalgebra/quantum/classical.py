"""The limit q → 1, from U_q(gl(n)) to U(gl(n))."""

from __future__ import annotations

from math import prod

from qalgebra.algebra.algebra import Algebra
from qalgebra.algebra.legs import tensor
from qalgebra.algebra.matrix import Matrix, from_rows
from qalgebra.algebra.monomials import Key, Terms, unpack
from qalgebra.algebra.tensor import Tensor, abridged, make
from qalgebra.errors import AlgebraError
from qalgebra.language.values import Value, total
from qalgebra.scalars.scalar import ONE, Scalar, Variable, from_plain
from qalgebra.scalars.substitution import limit_at_one, pole

# A symbol stands for E[k,k] on one leg while the limit is taken. Users' names cannot start like this.
_CARTAN = "_H"
# For each leg, the lower and the upper word.
Frame = tuple[tuple[str, str], ...]


def classical_limit(source: Algebra, target: Algebra, x: Value) -> Value:
    """Root vectors keep their names, and the Cartan function between each pair of words takes its limit."""
    if isinstance(x, Matrix):
        source.check_owns(x)
        return from_rows(
            target, [[classical_limit(source, target, entry) for entry in row] for row in x.rows()]
        )
    x = source.tensor_of(x)
    frames: dict[Frame, Terms] = {}
    for key, coefficient in x._terms.items():
        frames.setdefault(tuple(_cut(source, word)[::2] for word, _ in key), {})[key] = coefficient
    images = [tensor(*[target(0)] * x.legs)]
    for frame, terms in frames.items():
        limit = limit_at_one(total(_cartan_function(source, key) * c for key, c in terms.items()))
        if limit is None:
            raise _no_limit(x, frame, terms)
        lower, upper = (tensor(*(_word(source, target, leg[side]) for leg in frame)) for side in (0, 1))
        images.append(lower * _in_generators(target, limit, x.legs) * upper)
    result = total(images)
    return make(target, x.legs, result._basis, result._terms, x._is_open)


def _cut(source: Algebra, word: str) -> tuple[str, str, str]:
    """The lower, Cartan and upper letters of a normal word."""
    first, last = source.bases.alphabet.cartan[0], source.bases.alphabet.cartan[-1]
    start, end = sum(letter < first for letter in word), sum(letter <= last for letter in word)
    return word[:start], word[start:end], word[end:]


def _cartan_function(source: Algebra, key: Key) -> Scalar:
    """The Cartan part of a monomial once it stands in the middle, with symbols for the E[k,k]."""
    bases = source.bases
    exponents, shift = [], 0
    for leg, (word, torus) in enumerate(key, 1):
        shift += bases.centred(word, torus)[1]
        exponents += [(Variable(f"{_CARTAN}{leg}_{k + 1}", True), halves) for k, halves in unpack(torus)]
        for letter in set(_cut(source, word)[1]):
            name = f"{_CARTAN}{leg}_{bases.alphabet.cartan_index[letter] + 1}"
            exponents.append((Variable(name, False), word.count(letter)))
    return from_plain({tuple(exponents): 1}).shifted(shift)


def _word(source: Algebra, target: Algebra, word: str) -> Value:
    """E and Eprime have the same limit, so the basis does not matter."""
    return prod((target.E[source.bases.alphabet[letter].label(0)[1]] for letter in word), start=target(1))


def _in_generators(target: Algebra, polynomial: Scalar, legs: int) -> Value:
    top, bottom = polynomial.plain()
    terms = []
    for exponents, coefficient in top.items():
        factors = [target(1)] * legs
        others = tuple(pair for pair in exponents if not pair[0].symbol.startswith(_CARTAN))
        for variable, power in set(exponents) - set(others):
            leg, k = map(int, variable.symbol.removeprefix(_CARTAN).split("_"))
            factors[leg - 1] = factors[leg - 1] * target.E[k, k] ** power
        terms.append(from_plain({others: coefficient}, bottom) * tensor(*factors))
    return total(terms)


def _no_limit(x: Tensor, frame: Frame, terms: Terms) -> AlgebraError:
    source = x.algebra
    cartan: Terms = {}
    for key, coefficient in terms.items():
        shift = sum(source.bases.centred(*monomial)[1] for monomial in key)
        cartan[tuple((_cut(source, word)[1], torus) for word, torus in key)] = coefficient.shifted(shift)
    words = make(source, x.legs, x._basis, {tuple((lower + upper, 0) for lower, upper in frame): ONE})
    return pole(make(source, x.legs, 0, cartan), "q = 1", None if words == 1 else abridged(words))
