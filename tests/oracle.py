"""Modules modulo a large prime, written straight from their formulas. Nothing here rewrites a word.

A vector is a dict from basis states to residues. A module says how e_i and f_i act on a state, and gives
the eigenvalues of E_ii and q^(E_ii/2) on it. Root vectors act by their recursion.
"""

import random
from fractions import Fraction
from functools import cache
from itertools import product

from qalgebra.syntax import tree
from qalgebra.syntax.parser import Span, parse_expression

P = 2**61 - 1
ROOT_Q = 1_234_567_890_123_456_789
Q = ROOT_Q**2 % P


def combined(*scaled_vectors):
    total = {}
    for factor, vector in scaled_vectors:
        for state, value in vector.items():
            total[state] = (total.get(state, 0) + factor * value) % P
    return {state: value for state, value in total.items() if value}


class Module:
    def __init__(self, parities):
        self.parities = parities
        self.root_vector = cache(self._root_vector)

    def sign(self, i):
        return 1 - 2 * self.parities[i - 1]

    def odd(self, i, j):
        return (self.parities[i - 1] + self.parities[j - 1]) % 2

    def half_power(self, i, state):
        return pow(ROOT_Q, self.weight(i, state), P)

    def half_k(self, i, state, power):
        """The eigenvalue of q^(power·h_i/2)."""
        first, second = self.half_power(i, state), self.half_power(i + 1, state)
        return pow(first, power * self.sign(i), P) * pow(second, -power * self.sign(i + 1), P)

    def _root_vector(self, name, i, j, state):
        if i == j:
            return combined((self.weight(i, state), {state: 1}))
        if abs(i - j) == 1:
            return self.simple(i, j, state)
        k = i + 1 if i < j else i - 1
        twist = (-1) ** (self.odd(i, k) * self.odd(k, j)) * pow(
            Q, self.sign(k) * (-1 if name == "E" else 1), P
        )
        start = {state: 1}
        return combined(
            (1, self.act(name, i, k, self.act(name, k, j, start))),
            (-twist, self.act(name, k, j, self.act(name, i, k, start))),
        )

    def act(self, name, i, j, vector):
        return combined(*((value, self.root_vector(name, i, j, state)) for state, value in vector.items()))


class Vector(Module):
    def states(self):
        return range(1, len(self.parities) + 1)

    def parity(self, state):
        return self.parities[state - 1]

    def weight(self, i, state):
        return int(i == state)

    def simple(self, i, j, state):
        return {i: 1} if state == j else {}


class Dual(Module):
    """(xφ)(v) = (−1)^(|x||φ|) φ(S(x)v), for a finite module."""

    def __init__(self, module):
        super().__init__(module.parities)
        self.module, self.states, self.parity = module, module.states, module.parity

    def weight(self, i, state):
        return -self.module.weight(i, state)

    def simple(self, i, j, state):
        factor = -pow(ROOT_Q, (i - j) * (self.sign(i) + self.sign(j)), P)
        factor *= (-1) ** (self.odd(i, j) * self.parity(state))
        column = {other: self.module.root_vector("E", i, j, other).get(state, 0) for other in self.states()}
        return combined((factor, column))


class Product(Module):
    def __init__(self, left, right):
        super().__init__(left.parities)
        self.left, self.right = left, right

    def states(self):
        return list(product(self.left.states(), self.right.states()))

    def parity(self, state):
        return (self.left.parity(state[0]) + self.right.parity(state[1])) % 2

    def weight(self, i, state):
        return self.left.weight(i, state[0]) + self.right.weight(i, state[1])

    def half_power(self, i, state):
        return self.left.half_power(i, state[0]) * self.right.half_power(i, state[1]) % P

    def simple(self, i, j, state):
        v, w = state
        sign = (-1) ** (self.odd(i, j) * self.left.parity(v))
        on_right = {(v, new): value for new, value in self.right.simple(i, j, w).items()}
        on_left = {(new, w): value for new, value in self.left.simple(i, j, v).items()}
        k = min(i, j)
        return combined((sign * self.left.half_k(k, v, 1), on_right), (self.right.half_k(k, w, -1), on_left))


class GenericPatterns(Module):
    """The Gelfand–Tsetlin action on patterns with random entries. No power of a generator kills a state.

    A state lists the integer shifts of the entries; an entry x is known by x and by q^(x/2).
    """

    def __init__(self, n, seed=0):
        super().__init__((0,) * n)
        chance = random.Random(seed)
        self.cells = [(m, k) for m in range(1, n + 1) for k in range(1, m + 1)]
        self.entries = {cell: chance.randrange(P) for cell in self.cells}
        self.half_powers = {cell: chance.randrange(2, P) for cell in self.cells}

    def states(self):
        return [(0,) * len(self.cells)]

    def parity(self, state):
        return 0

    def _row(self, m, state):
        shifts = dict(zip(self.cells, state, strict=True))
        return [self.half_powers[m, k] * pow(ROOT_Q, shifts[m, k], P) % P for k in range(1, m + 1)]

    def weight(self, i, state):
        values = zip(self.cells, state, strict=True)
        return sum(((m == i) - (m == i - 1)) * (self.entries[m, k] + shift) for (m, k), shift in values)

    def half_power(self, i, state):
        value = 1
        for row, power in ((i, 1), (i - 1, -1)):
            for entry in self._row(row, state):
                value = value * pow(entry, power, P) % P
        return value

    def simple(self, i, j, state):
        m, step = min(i, j), j - i

        def shifted_row(row):
            return [entry**2 * pow(Q, -k, P) for k, entry in enumerate(self._row(row, state))]

        def difference(x, y):
            ratio = x * pow(y, -1, P)
            return (ratio - pow(ratio, -1, P)) * pow(Q - pow(Q, -1, P), -1, P)

        result = {}
        for r, x in enumerate(shifted_row(m)):
            value = -step
            for y in shifted_row(m + step):
                value = value * difference(y, x) % P
            for k, y in enumerate(shifted_row(m)):
                value = value * pow(difference(y, x), -1, P) % P if k != r else value
            at = self.cells.index((m, r + 1))
            result[(*state[:at], state[at] + step, *state[at + 1 :])] = value
        return result


def apply(text, module, state):
    """An expression in E, Eprime, q and numbers, applied to a state. A ⊗ needs a Product as the module."""
    return _apply(_parsed(text), module, {state: 1})


@cache
def _parsed(text):
    return parse_expression(Span.whole(text))


def _linear(node):
    """An exponent, as rational coefficients of the E[i,i] by i, with the constant under 0."""
    match node:
        case tree.Number(value):
            return {0: Fraction(value)}
        case tree.Index(_, (i, _)):
            return {i.value: Fraction(1)}
        case tree.Group(inner):
            return _linear(inner)
        case tree.Negation(inner):
            return {key: -value for key, value in _linear(inner).items()}
        case tree.Divisor(inner):
            return {0: 1 / _linear(inner)[0]}
        case tree.Sum(terms):
            forms = [_linear(term) for term in terms]
            return {key: sum(form.get(key, 0) for form in forms) for key in set().union(*forms)}
    result = {0: Fraction(1)}
    for form in map(_linear, node.factors):
        result = {a + b: x * y for a, x in result.items() for b, y in form.items()}
    return result


def _apply(node, module, vector):
    match node:
        case tree.Number(value):
            return combined((value, vector))
        case tree.Name("q"):
            return combined((Q, vector))
        case tree.Group(inner):
            return _apply(inner, module, vector)
        case tree.Negation(inner):
            return combined((-1, _apply(inner, module, vector)))
        case tree.Divisor(inner):
            return combined((pow(_apply(inner, None, {0: 1})[0], -1, P), vector))
        case tree.Sum(terms):
            return combined(*((1, _apply(term, module, vector)) for term in terms))
        case tree.Index(tree.Name(name), (i, j)):
            return module.act(name, i.value, j.value, vector)
        case tree.Power(tree.Name("q"), exponent):
            for i, coefficient in _linear(exponent).items():
                halves = int(2 * coefficient)
                vector = {
                    s: v * pow(module.half_power(i, s) if i else ROOT_Q, halves, P) % P
                    for s, v in vector.items()
                }
            return vector
        case tree.Power(base, tree.Number(count)):
            return _apply(tree.Product((base,) * count), module, vector)
        case tree.TensorProduct((left, right)):
            return combined(
                *((value, _on_pair(left, right, module, *state)) for state, value in vector.items())
            )
    for factor in reversed(node.factors):
        vector = _apply(factor, module, vector)
    return vector


def _on_pair(left, right, module, v, w):
    result = {}
    for new_w, b in _apply(right, module.right, {w: 1}).items():
        sign = (-1) ** (module.left.parity(v) * (module.right.parity(w) + module.right.parity(new_w)))
        for new_v, a in _apply(left, module.left, {v: 1}).items():
            result[new_v, new_w] = sign * a * b
    return result
